// A dygraph with zoom and a cursor that work alike by mouse, finger and keyboard.

import { h, show } from "./dom.js";
import { round } from "./format.js";

const LEAST_DRAG_PX = 12;
const SNAP_PX = 8;
const LEAST_ROWS = 8;

export function colour(name) {
	return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

// The place of the row that is nearest to x.
function nearest(rows, x) {
	const after = rows.findIndex((row) => row[0] >= x);

	if (after < 0)
		return rows.length - 1;
	return after > 0 && x - rows[after - 1][0] < rows[after][0] - x ? after - 1 : after;
}

// Keeps the lowest and the highest row of each pixel: no peak is lost, and a tablet keeps up.
function thin(rows, widthPx) {
	const size = Math.floor(rows.length / (widthPx || 1));
	const kept = [];

	if (size < 3)
		return rows;
	for (let start = 0; start < rows.length; start += size) {
		const column = rows.slice(start, start + size).sort((a, b) => a[1] - b[1]);

		kept.push(...[column[0], column[column.length - 1]].sort((a, b) => a[0] - b[0]));
	}
	return kept;
}

// On a logarithmic axis, one for each power of ten.
function ticks(min, max, pixels, option, ...rest) {
	const decades = [];

	if (!option("logscale"))
		return window.Dygraph.numericTicks(min, max, pixels, option, ...rest);
	for (let power = Math.ceil(Math.log10(min)); 10 ** power <= max; power++)
		decades.push({ v: 10 ** power, label: round(10 ** power) });
	return decades;
}

// The other plug-ins write styles that the page's security policy forbids.
function newGraph(element, rows, options) {
	const { Dygraph } = window;

	Dygraph.PLUGINS = [Dygraph.Plugins.Axes, Dygraph.Plugins.Grid];
	return new Dygraph(element, rows, options);
}

// `owner` has:
//   range(rows)        the y axis for the rows that are in view
//   describe(row)      the cursor's text; without a row, the text for no cursor
//   paint(painter)     optional: draws beneath the curve
//   zoomed()           optional: told after the window has changed
//   snapsToPeak        optional
export class Chart {
	constructor(owner, options) {
		Object.assign(this, { owner, options, rows: [], window: null, pinnedX: null, hoverX: null });
		this.plot = h("div.plot");
		this.cursor = h("div.cursor", { hidden: "" });
		this.selection = h("div.selection", { hidden: "" });
		this.message = h("div.message");
		this.readout = h("div.readout");
		this.surface = h("div.surface", { tabindex: 0 },
			this.plot, this.selection, this.cursor, this.message);
		this.element = h("div.chart", this.surface, h("div.below", this.readout, this.zoomButtons()));
		this.listen();
	}

	zoomButtons() {
		return h("div.buttons",
			h("button", { "aria-label": "Zoom in", onclick: () => this.zoomBy(0.5) }, "+"),
			h("button", { "aria-label": "Zoom out", onclick: () => this.zoomBy(2) }, "−"),
			h("button", { "aria-label": "Show all", onclick: () => this.reset() }, "All"));
	}

	listen() {
		const on = (type, handler) => this.surface.addEventListener(type, (event) => {
			if (this.rows.length > 0)
				handler(event.clientX - this.plot.getBoundingClientRect().left, event);
		});

		on("pointerdown", (px, event) => {
			this.dragPx = px;
			this.surface.setPointerCapture(event.pointerId);
		});
		on("pointermove", (px) => this.move(px));
		on("pointerup", (px) => this.release(px));
		on("pointercancel", () => this.leave());
		on("pointerleave", () => this.leave());
		on("dblclick", () => this.reset());
		on("keydown", (px, event) => this.press(event));
	}

	move(px) {
		const widthPx = Math.abs(px - this.dragPx);

		this.selection.hidden = !(widthPx >= LEAST_DRAG_PX);
		this.selection.style.left = `${Math.min(px, this.dragPx)}px`;
		this.selection.style.width = `${widthPx}px`;
		this.hoverX = this.snap(px);
		this.placeCursor();
	}

	release(px) {
		const ends = [px, this.dragPx].sort((a, b) => a - b);

		if (ends[1] - ends[0] >= LEAST_DRAG_PX)
			this.zoomTo(...ends.map((end) => this.graph.toDataXCoord(end)));
		else
			this.pinnedX = this.snap(px);
		this.leave();
		this.draw();
	}

	leave() {
		this.dragPx = undefined;
		this.hoverX = null;
		this.selection.hidden = true;
		this.placeCursor();
	}

	press(event) {
		const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];

		if (step) {
			const index = nearest(this.rows, this.pinnedX ?? this.visible()[0]) + step;

			this.pinnedX = this.rows[index]?.[0] ?? this.pinnedX;
			event.preventDefault();
		} else if (event.key === "Escape") {
			this.pinnedX = null;
		}
		this.draw();
	}

	// A finger is wider than a spectral line.
	snap(px) {
		const index = (offset) => nearest(this.rows, this.graph.toDataXCoord(px + offset));
		const reach = this.owner.snapsToPeak ? SNAP_PX : 0;

		return this.rows.slice(index(-reach), index(reach) + 1)
			.reduce((best, row) => row[1] > best[1] ? row : best)[0];
	}

	visible() {
		return this.window ?? this.extent;
	}

	zoomTo(from, to) {
		const [first, last] = this.extent;
		const width = Math.max(to - from, LEAST_ROWS * this.leastStep);
		const start = Math.max(first, Math.min((from + to - width) / 2, last - width));

		this.window = width < last - first ? [start, start + width] : null;
		this.owner.zoomed?.();
		this.draw();
	}

	zoomBy(factor) {
		if (!this.extent)
			return;

		const [from, to] = this.visible();
		const isPinned = this.pinnedX !== null && this.pinnedX >= from && this.pinnedX <= to;
		const middle = isPinned ? this.pinnedX : (from + to) / 2;

		this.zoomTo(middle - (to - from) * factor / 2, middle + (to - from) * factor / 2);
	}

	reset() {
		this.pinnedX = null;
		this.window = null;
		this.owner.zoomed?.();
		this.draw();
	}

	placeCursor() {
		const x = this.hoverX ?? this.pinnedX;
		const row = x === null ? undefined : this.rows[nearest(this.rows, x)];

		this.cursor.hidden = !row || row[0] < this.visible()[0] || row[0] > this.visible()[1];
		if (row)
			this.cursor.style.left = `${this.graph.toDomXCoord(row[0])}px`;
		show(this.readout, this.rows.length > 0 && this.owner.describe(row));
	}

	// `extent` is the whole x axis, and `leastStep` the finest that rows can lie along it.
	set(rows, extent, leastStep) {
		Object.assign(this, { rows: window.Dygraph ? rows : [], extent, leastStep });
		this.draw();
	}

	// Lays a text over the chart, and fades the curve. "" takes it away.
	tell(text) {
		const shown = window.Dygraph ? text : "Charts need the package libjs-dygraphs";

		show(this.message, shown && h("span", shown));
		this.element.classList.toggle("faded", Boolean(shown));
	}

	draw() {
		this.plot.style.visibility = this.rows.length > 0 ? "" : "hidden";
		if (this.rows.length > 0) {
			const [from, to] = this.visible();
			const inView = this.rows.slice(nearest(this.rows, from), nearest(this.rows, to) + 1);
			const options = { ...this.look(), dateWindow: [from, to], ...this.owner.range(inView) };
			const file = options.customBars ? this.rows : thin(inView, this.plot.clientWidth);

			if (this.graph)
				this.graph.updateOptions({ ...options, file });
			else
				this.graph = newGraph(this.plot, file, options);
		}
		this.placeCursor();
	}

	look() {
		const { xAxis, ...options } = this.options;

		return {
			labels: ["x", "y"],
			colors: [colour("curve")],
			gridLineColor: colour("line"),
			gridLineWidth: 1,
			axisLineColor: colour("line"),
			axisLabelFontSize: 12,
			highlightCircleSize: 0,
			interactionModel: {},
			underlayCallback: (context, area, graph) => this.owner.paint?.({ context, area, graph }),
			axes: {
				x: { drawGrid: false, axisLabelFormatter: round, ...xAxis },
				y: { ticker: ticks, axisLabelFormatter: round, axisLabelWidth: 44, pixelsPerLabel: 36 },
			},
			...options,
		};
	}

	close() {
		this.graph?.destroy();
	}
}
