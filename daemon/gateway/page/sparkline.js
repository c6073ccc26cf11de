// A card's small trend: the last day, or the last minutes while there is little history.

import { Feed } from "./api.js";
import { h, svg } from "./dom.js";
import { duration } from "./format.js";

const SPANS_S = [86400, 1800];
const FEWEST_ROWS = 15;
const WIDTH = 300;
const HEIGHT = 40;
const HEADROOM = 1.25;

// Splits rows where one is missing or has no value.
export function runsOf({ rows, step }) {
	const runs = [];
	let next = null;

	for (const row of rows.filter((each) => each.mean !== null)) {
		if (row.timestamp !== next)
			runs.push([]);
		runs[runs.length - 1].push(row);
		next = row.timestamp + step;
	}
	return runs;
}

export class Sparkline {
	constructor(point) {
		this.spanS = SPANS_S[0];
		this.feed = new Feed(15000,
			() => [`trends/${point}`, { from: Math.max(0, this.nowS - this.spanS), to: this.nowS }],
			(trend) => this.take(trend));
	}

	take(trend) {
		const isShort = trend?.rows.length < FEWEST_ROWS && this.spanS === SPANS_S[0];

		this.trend = trend;
		this.spanS = SPANS_S[isShort ? 1 : 0];
		if (isShort)
			this.feed.reload();
	}

	draw(plant) {
		this.nowS = Math.ceil(plant.status.timestamp);
		if (!plant.outage && plant.status.trends)
			this.feed.poll();

		const runs = this.trend ? runsOf(this.trend) : [];
		const rows = runs.flat();

		if (rows.length < 2)
			return h("div.sparkline");

		const spanS = rows[rows.length - 1].timestamp - rows[0].timestamp;
		const low = Math.min(0, ...rows.map((row) => row.min));
		const high = Math.max(0, ...rows.map((row) => row.max)) * HEADROOM;
		const place = (key) => (row) => [
			(row.timestamp - rows[0].timestamp) / spanS * WIDTH,
			HEIGHT - 1 - (row[key] - low) / (high - low || 1) * (HEIGHT - 2),
		];
		const floor = (row) => [place("min")(row)[0], HEIGHT];
		const shapes = (run) => [
			svg("polygon", { points: [...run.map(place("max")), ...run.map(floor).reverse()] }),
			svg("polyline", { points: run.map(place("mean")) }),
		];

		return h("div.sparkline",
			svg("svg", { viewBox: [0, 0, WIDTH, HEIGHT], preserveAspectRatio: "none" },
				runs.map(shapes)),
			h("span", duration(spanS)));
	}
}
