import './page.css';
import { ThemeContext } from '@grafana/data';
import { GlobalStyles, PanelChrome } from '@grafana/ui';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import type { Board, Panel, View } from '../model.js';
import { contentsOf } from './contents.js';
import { interpolate, runQueries, scopeOf, type Scope } from './datasource.js';
import { panelData, theme } from './panel-data.js';
import { Content, type Drawn } from './panels.js';

// Grafana's grid: 24 columns, and rows of 30 px.
const [MARGIN, GAP, ROW] = [16, 8, 30];

function boxOf({ x, y, w, h }: Panel['gridPos']) {
  const column = (innerWidth - 2 * MARGIN + GAP) / 24;
  const [width, height] = [Math.round(w * column - GAP), h * (ROW + GAP) - GAP];
  return { left: Math.round(x * column), top: y * (ROW + GAP), width, height };
}

async function load(panel: Panel, scope: Scope): Promise<Drawn> {
  const answers = await runQueries(panel, scope, boxOf(panel.gridPos).width);
  const answered = answers.map(({ refId = '' }) => refId);
  return { panel, scope, answered, frames: await panelData(panel, scope, answers) };
}

function Frame(drawn: Drawn) {
  const { panel, scope } = drawn;
  const box = boxOf(panel.gridPos);
  return (
    <div className="panel" style={box} data-title={panel.title}>
      <PanelChrome
        width={box.width}
        height={box.height}
        title={interpolate(panel.title, scope)}
        description={panel.description}
        padding={panel.type === 'stat' ? 'none' : 'md'}
      >
        {(width, height) => <Content {...drawn} width={width} height={height} />}
      </PanelChrome>
    </div>
  );
}

function Dashboard({ scope: { board, values }, panels }: { scope: Scope; panels: Drawn[] }) {
  const height = Math.max(...board.panels.map(({ gridPos: { y, h } }) => (y + h) * (ROW + GAP)));
  return (
    <ThemeContext.Provider value={theme}>
      <GlobalStyles />
      <header style={{ margin: MARGIN }}>
        <h1>{board.title}</h1>
        {board.templating.list?.map(
          ({ name, label }) =>
            label && (
              <span key={name}>
                {label} <b>{values[name]?.join(', ') ?? 'All'}</b>
              </span>
            ),
        )}
        <nav>
          {board.links.map(({ title }) => (
            <span key={title}>{title}</span>
          ))}
        </nav>
      </header>
      <main style={{ height, margin: `0 ${MARGIN}px ${GAP}px` }}>
        {panels.map((drawn) => (
          <Frame key={drawn.panel.id} {...drawn} />
        ))}
      </main>
    </ThemeContext.Provider>
  );
}

const root = createRoot(document.body.appendChild(document.createElement('div')));
const nextFrame = () => new Promise(requestAnimationFrame);

async function draw(board: Board, view: View) {
  const scope = await scopeOf(board, view);
  const panels = await Promise.all(board.panels.map((panel) => load(panel, scope)));
  flushSync(() => root.render(<GlobalStyles />));
  // Charts and tables measure their text once.
  await Promise.all([400, 500].map((weight) => document.fonts.load(`${weight} 14px Inter`)));
  flushSync(() => root.render(<Dashboard scope={scope} panels={panels} />));
  // A chart is drawn once its legend has been measured.
  const isDrawn = () =>
    [...document.querySelectorAll('[data-testid="data-testid viz-layout"]')].every((chart) =>
      chart.querySelector('canvas'),
    );
  for (let frames = 0; frames < 5 || !isDrawn(); frames++) {
    if (frames > 600) throw new Error(`A chart of ${board.title} was not drawn`);
    await nextFrame();
  }
}

async function read(board: Board, view: View) {
  const scope = await scopeOf(board, view);
  const panels = await Promise.all(board.panels.map((panel) => load(panel, scope)));
  const byTitle = panels.map((drawn) => [drawn.panel.title, contentsOf(drawn)] as const);
  return { options: scope.options, panels: Object.fromEntries(byTitle) };
}

Object.assign(window, { preview: { draw, read } });
