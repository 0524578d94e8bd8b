// Builds the product and draws the dashboards.
import './bootstrap.mjs';
import './install-preview.mjs';

(await import('tsx/esm/api')).register();
await import('../dashboards/preview/main.ts');
