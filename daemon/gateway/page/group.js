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
	const row = ([fault, title]) => h(fault === diagnosis.bearing ? "div.fact.named" : "div.fact",
		h("span", title),
		h("span.column", diagnosis.expected[fault] && `${diagnosis.expected[fault].toFixed(1)} Hz`),
		h("span.column", diagnosis.scores[fault] === null ? "–" : `${diagnosis.scores[fault].toFixed(1)} dB`));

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

// What a channel is judged by comes first.
function orderedPoints(group) {
	const names = Object.keys(group.values);

	return new Set([...keyPoints(group), ...names.filter((name) => group.points[name].band), ...names]);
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

	build(group) {
		const hold = toggle("Hold", (isOn) => {
			this.isHeld = isOn;
		});

		this.signals = ["channel", "device"].includes(group.kind) ? signalPanels(this.name) : [];
		this.signals[0]?.buttons.append(hold);
		this.histories = [new Trend(), new Statistics(this.name)];
		this.heading = h("div");
		this.side = h("aside.stack");
		this.element.replaceChildren(this.heading, h("div.columns",
			h("div.stack", [...this.signals, ...this.histories].map((each) => each.element)),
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
			this.build(group);

		const names = [...orderedPoints(group)];
		const chosen = names.includes(wanted) ? wanted : names[0];

		show(this.heading, heading(plant, group));
		show(this.side, group.diagnosis && bearing(group),
			panel("Values", names.map((name) => valueRow(plant, group, name, chosen))));
		this.signals.forEach((each) => each.update(plant, group, this.isHeld));
		this.histories.forEach((each) => each.update(plant, group, chosen));
		if (wanted && wanted !== this.wanted)
			this.histories[0].element.scrollIntoView({ block: "center" });
		this.wanted = wanted;
	}

	close() {
		[...this.signals ?? [], ...this.histories ?? []].forEach((each) => each.close());
		this.signals = this.histories = null;
		this.isHeld = false;
	}
}
