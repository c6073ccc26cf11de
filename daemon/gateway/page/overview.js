// Is anything wrong, and where?

import { h, panel, show, table } from "./dom.js";
import { capital, duration, number, plural } from "./format.js";
import { LEVELS, judge, needsAttention, rank, sensorFinding, verdictLevel, worst } from "./health.js";
import { badge, findingList, linkTo, mark, reading, simulatedTag, subtitle, zoneScale }
	from "./parts.js";
import { Sparkline } from "./sparkline.js";
import { pointTitle, titleOf, verdictText } from "./words.js";

const KEY_POINTS = ["iso10816", "rms_raw", "rms_acc_envelope"];
const MOST_SPARKLINES = 24;
const SOURCE_LEVELS = { starting: "waiting", running: "ok", ended: "waiting" };

export function keyPoints(group) {
	const names = Object.keys(group.values);
	const known = KEY_POINTS.filter((name) => names.includes(name));

	return known.length > 0 ? known : names.slice(0, KEY_POINTS.length);
}

function systemFindings({ status, outage }) {
	if (outage)
		return [];

	const failed = status.sources.filter((source) => source.state === "failed");

	return [
		...failed.map((source) => `${titleOf(source)}: ${source.message}`),
		...status.warnings,
		...status.trends?.problem ? [`Trends are not being saved: ${status.trends.problem}`] : [],
	].map((text) => ({ level: "fault", text }));
}

function headline(level, troubled, judged) {
	if (troubled.length === 1)
		return `${titleOf(troubled[0].group)} needs attention`;
	if (troubled.length > 1)
		return `${troubled.length} of ${judged.length} measurements need attention`;
	if (needsAttention(level))
		return "The monitoring needs attention";
	if (judged.some((each) => each.level === "ok"))
		return "Nothing needs attention";
	return judged.length > 0 ? "Nothing is being judged yet" : "Nothing is configured";
}

function summary(plant, judged) {
	const system = systemFindings(plant);
	const troubled = judged.filter((each) => needsAttention(each.level));
	const levels = [...judged, ...system].map((each) => each.level);
	const level = levels.some(needsAttention) || !levels.includes("ok") ? worst(levels) : "ok";
	const counts = [...LEVELS].reverse().map(([name, text]) => {
		const count = judged.filter((each) => each.level === name).length;

		return count > 0 && badge(name, `${count} ${text}`);
	});

	return h(`section.summary.${level}`,
		h("div.headline", mark(level),
			h("h1", plant.outage ? "The condition is unknown" : headline(level, troubled, judged)),
			h("div.counts", counts)),
		findingList(system));
}

function fact(title, ...content) {
	return h("div.fact", h("span", title), h("span", content));
}

function channelFacts(group) {
	const sensor = sensorFinding(group) ?? { level: "ok", text: "Delivering" };

	return [
		group.diagnosis &&
			fact("Bearing", mark(verdictLevel(group.diagnosis)), verdictText(group.diagnosis)),
		group.kind === "channel" && fact("Sensor", mark(sensor.level), sensor.text),
	];
}

function sourceRow(plant, source) {
	const state = plant.outage
		? badge("stale")
		: badge(SOURCE_LEVELS[source.state] ?? "fault", capital(source.state));

	return h("tr",
		h("td", titleOf(source)),
		h("td", state),
		h("td", source.type),
		h("td.number", source.rate === null ? "–" : `${number(source.rate, 4)} Hz`),
		h("td.number", source.lost_samples),
		h("td.number", source.failures),
		h("td.faint.wraps", source.message));
}

function sources(plant) {
	const { status } = plant;
	const headings = ["Source", "State", "Type", ">Rate", ">Lost samples", ">Failures", ""];

	return [
		panel("Sources", table(headings, status.sources.map((source) => sourceRow(plant, source)))),
		h("footer", `vibmond ${status.version} · instance ${status.instance} · ` +
			`${duration(status.operating_time.total)} in operation · ${plural(status.starts, "start")}`),
	];
}

export class Overview {
	constructor() {
		this.element = h("div.stack");
		this.sparklines = new Map();
	}

	sparkline(plant, point) {
		if (!this.sparklines.has(point))
			this.sparklines.set(point, new Sparkline(point));
		return this.sparklines.get(point).draw(plant);
	}

	card(plant, { group, level, findings }, index) {
		const [first, ...others] = keyPoints(group);
		const facts = channelFacts(group);
		const told = facts.filter(Boolean).map((each) => each.lastChild.textContent);

		return h(`a.card.${level}`, { href: linkTo(group.group), "data-group": group.group },
			h("header", h("h2", titleOf(group)), badge(level)),
			h("p.faint", subtitle(group), simulatedTag(group)),
			first && h("div.lead",
				h("div", reading(group, first), h("p.faint", pointTitle(group, first))),
				zoneScale(group)),
			first && index < MOST_SPARKLINES && this.sparkline(plant, `${group.group}.${first}`),
			others.map((name) => fact(pointTitle(group, name), reading(group, name))),
			facts,
			findingList(findings.filter((finding) => !told.includes(finding.text))));
	}

	update(plant) {
		const judged = plant.groups.map((group) => ({ group, ...judge(plant, group) }));
		const urgency = ({ level }) => needsAttention(level) ? rank(level) : 0;

		judged.sort((a, b) => urgency(b) - urgency(a));
		show(this.element,
			summary(plant, judged),
			h("div.cards", judged.map((each, index) => this.card(plant, each, index))),
			sources(plant));
	}

	close() {
		this.sparklines.forEach((sparkline) => sparkline.feed.cancel());
	}
}
