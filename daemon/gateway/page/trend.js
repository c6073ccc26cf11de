// The panel of a point's trend: its mean, the range from min to max, and its alarms' limits.

import { Feed, address } from "./api.js";
import { Chart } from "./chart.js";
import { chooser, h, show } from "./dom.js";
import { capital, duration, moment, number, quantity, round } from "./format.js";
import { alarmsOn } from "./health.js";
import { horizontalLine } from "./paint.js";
import { runsOf } from "./sparkline.js";
import { flagsText, pointTitle } from "./words.js";

const DAY_S = 86400;
const SPANS = [["10 min", 600], ["1 h", 3600], ["Day", DAY_S], ["Week", 7 * DAY_S],
	["Month", 30 * DAY_S], ["Year", 365 * DAY_S]];
const FINEST_STEP_MS = 10000;

export class Trend {
	constructor() {
		const { dateTicker, dateAxisLabelFormatter } = window.Dygraph ?? {};

		this.chart = new Chart(this, {
			customBars: true,
			fillAlpha: 0.25,
			strokeWidth: 1.6,
			drawGapEdgePoints: true,
			pointSize: 1.5,
			xAxis: { ticker: dateTicker, axisLabelFormatter: dateAxisLabelFormatter },
		});
		this.feed = new Feed(5000, () => [`trends/${this.point}`, this.period()],
			(trend, error) => this.take(trend, error));
		this.title = h("h2");
		this.download = h("a.button", "CSV");
		this.spanS = 7 * DAY_S;
		this.spans = chooser(SPANS, this.spanS, (choice) => {
			this.spanS = choice;
			this.isSpanChosen = true;
			this.chart.reset();
		});
		this.element = h("section.panel", { "data-panel": "Trend" },
			h("header", this.title, h("div.tools", this.spans, this.download)),
			this.chart.element);
	}

	// By the gateway's clock, since a tablet's may be wrong.
	extent() {
		return [Math.max(0, this.nowS - this.spanS) * 1000, this.nowS * 1000];
	}

	period() {
		const [from, to] = this.chart.window ?? this.extent();

		return { from: Math.floor(from / 1000), to: Math.ceil(to / 1000) };
	}

	zoomed() {
		this.feed.reload();
	}

	// A young trend would be a dot in a week. Gives whether a shorter span is being read.
	narrowToFit({ rows, to }) {
		const ageS = to - (rows[0]?.timestamp ?? to);
		const index = SPANS.findIndex(([, spanS]) => spanS >= ageS);
		const isTooWide = !this.isSpanChosen && SPANS[index]?.[1] < this.spanS;

		if (isTooWide)
			this.spans.children[index].click();
		this.isSpanChosen = !isTooWide;
		return isTooWide;
	}

	take(trend, error) {
		if (trend && this.narrowToFit(trend))
			return;
		this.trend = trend;
		if (!trend) {
			this.chart.set([], this.extent(), FINEST_STEP_MS);
			this.chart.tell(error.status ? capital(error.message) : "Stale");
			return;
		}

		const timeMs = (row) => Math.min(row.timestamp + trend.step / 2, trend.to) * 1000;
		const rows = runsOf(trend).flatMap((run) => [
			...run.map((row) => [timeMs(row), [row.min, row.mean, row.max]]),
			[timeMs(run[run.length - 1]) + 1, [null, null, null]],
		]);

		this.chart.set(rows.slice(0, -1), this.extent(), FINEST_STEP_MS);
		this.chart.tell(rows.length > 0 ? "" : "No values in this time");
		this.download.href = address(`trends/${this.point}`, { ...this.period(), format: "csv" });
	}

	range(rows) {
		const values = [0, ...this.limits.map((limit) => limit.value), ...rows.flatMap((row) => row[1])];
		const [low, high] = [Math.min(...values), Math.max(...values)];
		const margin = (high - low || 1) * 0.12;

		return { valueRange: [low < 0 ? low - margin : 0, high + margin] };
	}

	describe(row) {
		const { rows, step, unit, simulated } = this.trend;
		const found = row && rows.find((each) => row[0] <= (each.timestamp + step) * 1000);

		if (!found)
			return h("span.faint", `Mean, and min to max, of each ${duration(step)}`,
				simulated && ", simulated");
		return [
			h("b", moment(found.timestamp)),
			h("b", quantity(found.mean, unit)),
			h("span.faint", `${number(found.min)} to ${number(found.max)}`),
			h("span.caution", flagsText(found.flags)),
		];
	}

	paint(painter) {
		for (const { level, value } of this.limits)
			horizontalLine(painter, value, level, `${capital(level)} ${round(value)}`);
	}

	update(plant, group, name) {
		const point = `${group.group}.${name}`;
		const limitsOf = (alarm) => ["warning", "alarm"]
			.map((level) => ({ level, value: alarm[`${level}_limit`] }));

		this.nowS = Math.ceil(plant.status.timestamp);
		this.limits = alarmsOn(plant, point).flatMap(limitsOf).filter((limit) => limit.value !== null);
		show(this.title, `Trend of ${pointTitle(group, name)}`, h("span.faint", group.points[name].unit));
		if (point === this.point) {
			this.feed.poll();
			return;
		}
		this.point = point;
		this.chart.set([], this.extent(), FINEST_STEP_MS);
		this.feed.reload();
	}

	close() {
		this.feed.cancel();
		this.chart.close();
	}
}
