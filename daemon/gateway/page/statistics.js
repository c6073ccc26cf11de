// The panel of a point's extremes and histogram.

import { Feed } from "./api.js";
import { h, show, table } from "./dom.js";
import { duration, moment, quantity, round } from "./format.js";
import { pointTitle } from "./words.js";

function binTitle(edges, bin) {
	if (edges.length === 0)
		return "any";
	if (bin === 0)
		return `below ${round(edges[0])}`;
	return bin === edges.length
		? `${round(edges[bin - 1])} and up`
		: `${round(edges[bin - 1])} to ${round(edges[bin])}`;
}

function percent(fraction) {
	return fraction > 0 && fraction < 0.001 ? "< 0.1 %" : `${(100 * fraction).toFixed(1)} %`;
}

// However rare a bin is, it gets a sliver: the rare ones are what people look for.
function histogram({ edges, seconds, entries, unit }) {
	const used = [...seconds.keys()].filter((bin) => seconds[bin] > 0);
	const total = seconds.reduce((sum, each) => sum + each, 0);
	const width = (bin) => seconds[bin] && Math.max(100 * seconds[bin] / Math.max(...seconds), 1);
	const shown = [...seconds.keys()]
		.filter((bin) => bin >= used[0] - 1 && bin <= used[used.length - 1] + 1);
	const row = (bin) => h(seconds[bin] > 0 ? "tr" : "tr.faint",
		h("td", binTitle(edges, bin)),
		h("td.bar", h("span", { style: `width: ${width(bin)}%` })),
		h("td.number", percent(seconds[bin] / total)),
		h("td.number", duration(seconds[bin])),
		h("td.number", entries[bin]));

	return used.length > 0
		? table([unit ? `Range in ${unit}` : "Range", "", ">Share", ">Time", ">Entries"], shown.map(row))
		: h("p.empty", "No value has been counted yet.");
}

function extremes({ min, max, min_timestamp: minTime, max_timestamp: maxTime, unit, interval }) {
	const tile = (title, text, time) =>
		h("div", h("p.faint", title), h("b", text), h("p.faint", moment(time)));

	return h("div.extremes",
		tile("Minimum", quantity(min, unit), minTime),
		tile("Maximum", quantity(max, unit), maxTime),
		interval && tile("Last interval",
			`${quantity(interval.min, "")} to ${quantity(interval.max, unit)}`, interval.end));
}

export class Statistics {
	constructor(groupName) {
		this.element = h("section.panel.statistics", { "data-panel": "Statistics" });
		this.list = [];
		this.feed = new Feed(2000, () => [`statistics/${groupName}`], (list) => {
			this.list = list ?? this.list;
			this.draw();
		});
	}

	draw() {
		const point = `${this.group.group}.${this.name}`;
		const statistics = this.list.find((each) => each.point === point);

		show(this.element,
			h("header", h("h2", `Histogram of ${pointTitle(this.group, this.name)}`,
				statistics?.since && h("span.faint", `since ${moment(statistics.since)}`))),
			statistics && [extremes(statistics), histogram(statistics)]);
	}

	update(plant, group, name) {
		Object.assign(this, { group, name });
		if (!plant.outage)
			this.feed.poll();
		this.draw();
	}

	close() {
		this.feed.cancel();
	}
}
