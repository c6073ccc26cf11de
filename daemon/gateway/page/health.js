// Judges a group by its alarms, its zone, its bearing and its sensor.

import { flagsOf } from "./api.js";
import { capital, quantity, round } from "./format.js";
import { ZONES, causeText, flagsText, pointTitle, verdictText } from "./words.js";

// From best to worst. Nothing is "ok" unless something has judged it so.
export const LEVELS = new Map([
	["ok", "OK"],
	["unjudged", "No limits"],
	["waiting", "Waiting"],
	["fault", "Fault"],
	["warning", "Warning"],
	["alarm", "Alarm"],
	["stale", "Stale"],
]);

const SENSOR_FLAGS = [
	["stale", "stale"],
	["broken_wire", "fault"],
	["no_data", "fault"],
	["gap", "fault"],
	["clipped", "warning"],
	["settling", "waiting"],
	["filling", "waiting"],
];

export function rank(level) {
	return [...LEVELS.keys()].indexOf(level);
}

export function needsAttention(level) {
	return rank(level) >= rank("fault");
}

export function worst(levels) {
	return levels.reduce((a, b) => rank(b) > rank(a) ? b : a, levels[0] ?? "unjudged");
}

export function hasFlag(group, flag) {
	return Object.keys(group.values).some((name) => flagsOf(group, name).includes(flag));
}

export function alarmsOn(plant, point) {
	return plant.alarms.filter((alarm) => alarm.point === point);
}

export function alarmLevel({ state, reason }) {
	if (reason === "stale")
		return "stale";
	if (state === "ok" && ["starting", "learning", "suspended"].includes(reason))
		return "waiting";
	return LEVELS.has(state) ? state : "fault";
}

// Without a machine group, a band may have that name.
export function hasZones(group) {
	return group.kind === "channel" && "zone" in group.values && !group.points.zone.band;
}

export function zoneOf(group) {
	const isKnown = hasZones(group) && !flagsOf(group, "zone").includes("stale");

	return isKnown ? ZONES[group.values.zone - 1] : undefined;
}

export function verdictLevel({ bearing, reason, flags }) {
	if (flags.includes("stale"))
		return "stale";
	if (bearing !== "none")
		return "warning";
	return reason === "no_evidence" ? "ok" : "waiting";
}

export function sensorFinding(group) {
	const [flag, level] = SENSOR_FLAGS.find(([name]) => hasFlag(group, name)) ?? [];

	return flag && { level, text: capital(causeText(flag)) };
}

function alarmFinding(group, alarm) {
	const name = alarm.point.split(".")[1];
	const isOwn = alarm.name === group.group;
	const title = !isOwn && alarm.label || pointTitle(group, name);
	const limit = alarm[`${alarm.state}_limit`];
	const parts = [
		alarm.value !== null && quantity(alarm.value, group.points[name]?.unit),
		typeof limit === "number" && `limit\u00a0${round(limit)}`,
		alarm.reason && (flagsText(alarm.flags) || causeText(alarm.reason)),
		alarm.latched && "not acknowledged",
	];

	return { level: alarmLevel(alarm), text: `${title}: ${parts.filter(Boolean).join(", ")}` };
}

// Gives the group's level, and the findings that need attention, the worst first.
export function judge(plant, group) {
	const sensor = sensorFinding(group);
	const zone = zoneOf(group);
	const alarms = plant.alarms.filter((alarm) => alarm.point.startsWith(`${group.group}.`));
	const isExplained = (alarm) => alarm.state === "fault" && sensor?.level === "fault";
	const all = alarms.filter((alarm) => !isExplained(alarm))
		.map((alarm) => alarmFinding(group, alarm));

	if (sensor?.level === "stale")
		return { level: "stale", findings: [{ level: "stale", text: "Values have stopped" }] };
	if (sensor)
		all.push(sensor);
	if (group.kind === "output" && group.values.energised === 0)
		all.push({ level: "warning", text: "Switched off" });
	if (zone)
		all.push({ level: zone.level, text: `Zone ${zone.letter}: ${zone.meaning}` });
	if (group.diagnosis && verdictLevel(group.diagnosis) !== "waiting")
		all.push({ level: verdictLevel(group.diagnosis), text: verdictText(group.diagnosis) });
	all.sort((a, b) => rank(b.level) - rank(a.level));
	return {
		level: worst(all.map((finding) => finding.level)),
		findings: all.filter((finding) => needsAttention(finding.level)),
	};
}
