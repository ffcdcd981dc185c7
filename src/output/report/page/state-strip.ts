import uPlot from "uplot";
import { stateColour } from "./colours.js";
import { html, svg, swatch } from "./dom.js";
import { CHARACTER, type Frame, shortened } from "./figure.js";
import { panel } from "./panel.js";
import { stretchesOf, timePicture, timeRows } from "./time-figure.js";
import { blankSeries, type Position, TimePlot } from "./time-plot.js";
import type { RunView } from "./view.js";

/** On any of the states' colours. */
const TEXT = "#111111";

/** A state has one colour in all regions that have it. */
export function stateNames({ run }: RunView): string[] {
  return [...new Set(run.track.lanes.flatMap(({ states }) => states))];
}

/** A lane for each region of the statechart, in the colour of the state that each epoch ran in. */
export function stateStrip(
  view: RunView,
  position: Position,
): { element: HTMLElement; plot: TimePlot } {
  const { lanes } = view.run.track;
  const names = stateNames(view);
  const laneHeight = lanes.length <= 6 ? 22 : 12;
  const height = 14 + laneHeight * lanes.length;
  const range = [0, lanes.length] as const;
  const ticksWithin = (length: number): (readonly [number, string])[] =>
    lanes.map(({ region }, i) => [lanes.length - i - 0.5, shortened(region, length)]);
  // A long name does not fit beside its lane, and the caption has it in full.
  const isCut = lanes.some(({ region }) => region.length > 9);
  const order = isCut && html("span", {}, `Lanes: ${lanes.map(({ region }) => region).join(", ")}`);
  const blocks = ({ x, y }: Pick<Frame, "x" | "y">, pixel: number) =>
    lanes.flatMap(({ states, values }, lane) =>
      stretchesOf(view, values).map(({ from, to, value }) => {
        const [top, bottom] = [y(lanes.length - lane), y(lanes.length - lane - 1)];
        const box = {
          x: x(from),
          y: top + pixel,
          width: x(to) - x(from),
          height: bottom - top - 2 * pixel,
        };
        const name = states[value];
        const fits = laneHeight > 12 && box.width > (CHARACTER * name.length + 10) * pixel;
        return { box, colour: stateColour(names.indexOf(name)), name: fits && name };
      }),
    );

  const draw = (plot: uPlot): void => {
    const { ctx } = plot;
    const pixel = uPlot.pxRatio;
    Object.assign(ctx, {
      font: `${11 * pixel}px system-ui, sans-serif`,
      textAlign: "left",
      textBaseline: "middle",
    });
    const frame = {
      x: (at: number) => plot.valToPos(at, "x", true),
      y: (at: number) => plot.valToPos(at, "y", true),
    };
    for (const { box, colour, name } of blocks(frame, pixel)) {
      ctx.fillStyle = colour;
      // A little over, since edges between pixels would let the ground through.
      ctx.fillRect(box.x, box.y, box.width + 0.5, box.height);
      ctx.fillStyle = TEXT;
      if (name) ctx.fillText(name, box.x + 5 * pixel, box.y + box.height / 2);
    }
  };
  const plot = new TimePlot(
    view,
    {
      height,
      range,
      ticks: ticksWithin(9),
      ...blankSeries(view),
      draw,
    },
    position,
  );

  const used = names.filter((name) =>
    lanes.some(({ states, values }) => values.includes(states.indexOf(name))),
  );
  const keys = used.map((label) => ({ label, colour: stateColour(names.indexOf(label)) }));
  const marks = (frame: Frame): SVGElement[] =>
    blocks(frame, 1).map(({ box, colour }) =>
      svg("rect", { ...box, fill: colour, "shape-rendering": "crispEdges" }),
    );
  const saving = {
    name: () => `${view.run.name}-state`,
    picture: () =>
      timePicture(
        view,
        {
          title: "State",
          y: { label: "State", range, ticks: ticksWithin(30), hasGrid: false },
          keys,
          marks,
        },
        height + 36,
      ),
    rows: () =>
      timeRows(
        view,
        "state",
        lanes.map(({ region, states, values }) => ({
          label: region,
          cells: values.map((state) => (state === null ? null : states[state])),
        })),
        "region",
      ),
  };
  const legend = html(
    "span",
    { class: "readout" },
    ...keys.map(({ label, colour }) => html("span", {}, swatch(colour), label)),
  );
  return {
    element: panel("State", order ? [legend, order] : [legend], plot.element, saving),
    plot,
  };
}
