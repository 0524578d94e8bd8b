import type { Mail } from '#libs/notify';
import { markup } from '#libs/report';
import { axisLink } from '../axis-details.js';
import type { Digest, Line } from './content.js';

const NOTHING: Line[] = [{ text: 'Nothing.' }];

const linked = (text: string, url: string | null | undefined) =>
  url ? markup`<a href="${url}">${text}</a>` : text;

/** The same words as plain text and as HTML. */
export function digestMail(
  id: string,
  { subject, lead, sections }: Digest,
  publicUrl?: string,
): Mail {
  const filled = sections.map(({ title, lines }) => ({
    title,
    lines: lines.length > 0 ? lines : NOTHING,
  }));
  const planUrl = publicUrl && `${publicUrl}#/plan`;
  const plainLine = ({ axis, text }: Line) => `- ${axis === undefined ? '' : `${axis}: `}${text}`;
  const htmlLine = ({ axis, text }: Line) =>
    markup`<li>${axis !== undefined && [linked(axis, axisLink(publicUrl, axis)), ': ']}${text}</li>\n`;
  const text = [
    lead,
    ...filled.map(({ title, lines }) => [title, ...lines.map(plainLine)].join('\n')),
    planUrl && `The whole plan: ${planUrl}`,
  ];
  const htmlSection = ({ title, lines }: Digest['sections'][number]) =>
    markup`<h2 style="font-size: 1.1em">${title}</h2><ul>${lines.map(htmlLine)}</ul>\n`;
  const html = markup`<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${subject}</title></head>
<body style="font-family: sans-serif"><p>${lead}</p>
${filled.map(htmlSection)}${planUrl ? markup`<p>${linked('The whole plan', planUrl)}</p>` : null}
</body></html>`;
  return { id, subject, text: text.filter(Boolean).join('\n\n'), html: html.text };
}
