// One channel, device, meter or output.

import { flagsOf } from "./api.js";
import { h, panel, show, toggle } from "./dom.js";
import { alarmLevel, alarmsOn, judge, verdictLevel, worst } from "./health.js";
import { keyPoints } from "./overview.js";
import { badge, findingList, linkTo, mark, reading, simulatedTag, subtitle, zoneScale }
	from "./parts.js";
import { Spectrum, Waveform } from "./signals.js";
import { Statistics } from "./statistics.js";
import { Trend } from "./trend.js";
import { PARTS, flagsText, pointTitle, titleOf, verdictText } from "./words.js";

function heading(plant, group) {
	const { level, findings } = judge(plant, group);
	const tile = (name) => h("div", reading(group, name), h("p.faint", pointTitle(group, name)));

	return h(`section.summary.${level}`,
		h("div.headline",
			h("div", h("h1", titleOf(group), badge(level)),
				h("p.faint", subtitle(group), simulatedTag(group))),
			h("div.tiles", zoneScale(group), keyPoints(group).map(tile))),
		findingList(findings));
}

function bearing({ diagnosis }) {
	const hasScores = !diagnosis.flags.includes("stale");
	const column = (value, unit) => h("span.column", value === null ? "–" : `${value.toFixed(1)} ${unit}`);
	const row = ([fault, title]) => h(fault === diagnosis.bearing ? "div.fact.named" : "div.fact",
		h("span", title),
		column(diagnosis.expected[fault], "Hz"),
		column(diagnosis.scores[fault], "dB"));

	return panel("Bearing", h("div.padded",
		h("p.verdict", mark(verdictLevel(diagnosis)), verdictText(diagnosis)),
		hasScores && Object.entries(PARTS).map(row),
		hasScores && diagnosis.turns > 0 && h("p.faint.small",
			`Height of each part's lines over the floor, from ${diagnosis.turns} turns`)));
}

function valueRow(plant, group, name, chosen) {
	const levels = alarmsOn(plant, `${group.group}.${name}`).map(alarmLevel);
	const flags = flagsText(flagsOf(group, name));
	const attributes = {
		href: linkTo(group.group, name),
		title: `${group.group}.${name}`,
		"data-point": name,
		"aria-current": name === chosen,
	};

	return h("a.value", attributes,
		h("span", pointTitle(group, name), levels.length > 0 && mark(worst(levels)),
			flags && h("small", flags)),
		reading(group, name));
}

function sectionOf(group, name) {
	if (group.points[name].band)
		return "Bands";
	if (group.kind !== "channel" || name === "zone" || keyPoints(group).includes(name))
		return "Values";
	return /^(fault|score)_/.test(name) ? "Fault frequencies" : "Signal details";
}

function valuePanels(plant, group, names, chosen) {
	return ["Values", "Bands", "Fault frequencies", "Signal details"].map((title) => {
		const rows = names.filter((name) => sectionOf(group, name) === title)
			.map((name) => valueRow(plant, group, name, chosen));

		return rows.length > 0 && panel(title, rows);
	});
}

function mostUrgentPoint(plant, group) {
	const isIn = (state) => (name) =>
		alarmsOn(plant, `${group.group}.${name}`).some((alarm) => alarm.state === state);
	const names = Object.keys(group.values);

	return names.find(isIn("alarm")) ?? names.find(isIn("warning"));
}

function signalPanels(name) {
	return [
		new Spectrum(name, "Spectrum", [["Velocity", "vel_raw"], ["Acceleration", "acc_raw"]]),
		new Spectrum(name, "Envelope spectrum",
			[["Acceleration", "acc_envelope"], ["Velocity", "vel_envelope"]]),
		new Waveform(name, "Waveform", [["Raw", "waveform_raw"], ["Envelope", "waveform_envelope"]]),
	];
}

export class Group {
	constructor(name) {
		this.name = name;
		this.element = h("div.stack");
	}

	build(plant, group) {
		const trend = new Trend();
		const statistics = new Statistics(this.name);
		const hold = toggle("Hold", (isOn) => {
			this.isHeld = isOn;
		});

		this.signals = ["channel", "device"].includes(group.kind) ? signalPanels(this.name) : [];
		this.signals[0]?.buttons.append(hold);
		this.histories = [trend, statistics];
		this.firstChoice = mostUrgentPoint(plant, group);
		this.heading = h("div");
		this.side = h("aside.stack");
		this.element.replaceChildren(this.heading, h("div.columns",
			h("div.stack", [trend, ...this.signals, statistics].map((each) => each.element)),
			this.side));
	}

	update(plant, wanted) {
		const group = plant.groups.find((each) => each.group === this.name);

		if (!group) {
			this.close();
			this.element.replaceChildren(h("p.empty", `There is no group ${this.name}.`));
			return;
		}
		if (!this.signals)
			this.build(plant, group);

		const names = [...new Set([...keyPoints(group), ...Object.keys(group.values)])];
		const chosen = [wanted, this.firstChoice].find((name) => names.includes(name)) ?? names[0];

		show(this.heading, heading(plant, group));
		show(this.side, group.diagnosis && bearing(group), valuePanels(plant, group, names, chosen));
		this.signals.forEach((each) => each.update(plant, group, this.isHeld));
		this.histories.forEach((each) => each.update(plant, group, chosen));
		if (wanted && wanted !== this.wanted)
			this.histories[0].element.scrollIntoView({ block: "nearest" });
		this.wanted = wanted;
	}

	close() {
		[...this.signals ?? [], ...this.histories ?? []].forEach((each) => each.close());
		this.signals = this.histories = null;
		this.isHeld = false;
	}
}
