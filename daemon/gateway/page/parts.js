// Small pieces that several views show.

import { flagsOf } from "./api.js";
import { h } from "./dom.js";
import { number } from "./format.js";
import { LEVELS, hasFlag, hasZones, zoneOf } from "./health.js";
import { ZONES, flagsText } from "./words.js";

export function linkTo(group, point) {
	return point ? `#/group/${group}/${point}` : `#/group/${group}`;
}

// Each level has a shape of its own too, for eyes that cannot tell the colours apart.
export function mark(level) {
	return h(`span.mark.${level}`, { "aria-hidden": true });
}

export function badge(level, text = LEVELS.get(level)) {
	return h(`span.badge.${level}`, mark(level), text);
}

export function simulatedTag(group) {
	return hasFlag(group, "simulated") && h("span.tag", "Simulated");
}

export function subtitle(group) {
	const hasSpeed = group.rpm !== null && !hasFlag(group, "stale");

	return [group.label ? group.group : group.kind, hasSpeed && `${Math.round(group.rpm)} rpm`]
		.filter(Boolean).join(" · ");
}

export function valueOf(value, unit, flags) {
	const isStale = flags.includes("stale");
	const look = value === null ? "absent" : isStale ? "old" : flagsText(flags) && "doubtful";

	return h(`span.reading.${look}`, { title: flagsText(flags) || null },
		h("span.digits", typeof value === "string" ? value : number(value)),
		h("span.unit", unit));
}

function wordFor(group, name, value) {
	if (name === "zone" && hasZones(group))
		return ZONES[value - 1]?.letter;
	if (group.kind === "output" && name === "energised")
		return ["Off", "On"][value];
	return Number.isInteger(value) ? String(value) : undefined;
}

export function reading(group, name) {
	const value = group.values[name];

	return valueOf(wordFor(group, name, value) ?? value, group.points[name].unit, flagsOf(group, name));
}

export function zoneScale(group) {
	const zone = zoneOf(group);
	const step = (each) => h(each === zone ? `span.here.${zone.level}` : "span", each.letter);

	return hasZones(group) &&
		h("div.zones", { title: zone ? `Zone ${zone.letter}: ${zone.meaning}` : "No zone" },
			ZONES.map(step));
}

export function findingList(findings) {
	return findings.length > 0 &&
		h("ul.findings", findings.map(({ level, text }) => h("li", mark(level), text)));
}
