import type { Standing } from '#api';

export const Status = ({ of: { light, label } }: { of: Standing }) => (
  <span class={`status ${light}`}>{label}</span>
);
