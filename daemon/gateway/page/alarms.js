// The alarms, their history, and the captures.

import { Feed, address } from "./api.js";
import { h, panel, show, table } from "./dom.js";
import { bytes, duration, moment, round } from "./format.js";
import { LEVELS, alarmLevel, rank } from "./health.js";
import { badge, linkTo, valueOf } from "./parts.js";
import { causeText, flagsText, pointTitle, titleOf } from "./words.js";

function describePoint(plant, point) {
	const [groupName, name] = point.split(".");
	const group = plant.groups.find((each) => each.group === groupName);

	if (!group?.points[name])
		return { link: point, unit: "" };
	return {
		link: h("a", { href: linkTo(groupName, name) }, `${titleOf(group)} · ${pointTitle(group, name)}`),
		unit: group.points[name].unit,
	};
}

function note({ reason, flags, latched, learning_left: learningLeft }) {
	return [
		flagsText(flags) || reason && causeText(reason),
		learningLeft > 0 && `${duration(learningLeft)} left`,
		latched && "not acknowledged",
		flags.includes("simulated") && "simulated",
	].filter(Boolean).join(", ");
}

function limit(alarm, value) {
	return value === null ? "–" : `${alarm.direction === "below" ? "<" : ">"} ${round(value)}`;
}

function alarmRow(plant, alarm) {
	const { link, unit } = describePoint(plant, alarm.point);

	return h("tr", { "data-alarm": alarm.name },
		h("td", badge(alarmLevel(alarm))),
		h("td.wraps", h("strong", titleOf(alarm)), h("p", link)),
		h("td.number", valueOf(alarm.value, unit, alarm.flags)),
		h("td.number", limit(alarm, alarm.warning_limit)),
		h("td.number", limit(alarm, alarm.alarm_limit)),
		h("td", moment(alarm.since)),
		h("td.faint", note(alarm)));
}

function downloads({ name, size }) {
	return h("span.downloads",
		h("a", { href: address(`captures/${name}`) }, `WAV, ${bytes(size)}`),
		h("a", { href: address(`captures/${name.replace(/wav$/, "json")}`) }, "Details"));
}

function eventRow(plant, event, capture) {
	const { link, unit } = describePoint(plant, event.point);
	const alarm = plant.alarms.find((each) => each.name === event.name) ?? event;

	return h("tr", { "data-event": event.number },
		h("td", badge(LEVELS.has(event.state) ? event.state : "fault")),
		h("td.wraps", h("strong", titleOf(alarm)), h("p", link)),
		h("td", moment(event.timestamp)),
		h("td.number", valueOf(event.value, unit, event.flags)),
		h("td", capture && downloads(capture)),
		h("td.faint", note(event)));
}

function listing(title, headings, rows, whenEmpty) {
	return panel(title, rows.length > 0 ? table(headings, rows) : h("p.empty", whenEmpty));
}

export class Alarms {
	constructor() {
		this.element = h("div.stack");
		this.events = [];
		this.captures = [];
		this.feeds = ["events", "captures"].map((name) => new Feed(2000, () => [name], (list, error) => {
			this[name] = list ?? this[name];
			this[`${name}Error`] = error?.status && error.message;
			this.draw();
		}));
	}

	captureOf(event) {
		return this.captures.find(({ name }) => name.endsWith(`-${event.name}-${event.number}.wav`));
	}

	draw() {
		const { plant } = this;
		const alarms = [...plant.alarms].sort((a, b) => rank(alarmLevel(b)) - rank(alarmLevel(a)));
		const latched = alarms.find((alarm) => alarm.latched);
		const events = [...this.events].reverse();
		const captureRow = (capture) =>
			h("tr", h("td", moment(capture.timestamp)), h("td", downloads(capture)), h("td", capture.name));

		show(this.element,
			listing("Alarms", ["State", "Alarm", ">Value", ">Warning", ">Alarm", "Since", ""],
				alarms.map((alarm) => alarmRow(plant, alarm)), "No alarms are configured."),
			latched && h("p.faint", "This page only reads. To acknowledge: ",
				h("code", `vibmonctl ack ${latched.name}`)),
			listing("History", ["Became", "Alarm", "When", ">Value", "Capture", ""],
				events.map((event) => eventRow(plant, event, this.captureOf(event))),
				"No alarm has changed its state."),
			listing("Captures", ["Written", "Download", "Name"], this.captures.map(captureRow),
				this.capturesError || "There are no captures."));
	}

	update(plant) {
		this.plant = plant;
		this.feeds.forEach((feed) => feed.poll());
		this.draw();
	}

	close() {
		this.feeds.forEach((feed) => feed.cancel());
	}
}
