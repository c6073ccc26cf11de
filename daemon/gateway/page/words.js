// What the page calls the things that the API names.

import { capital } from "./format.js";

const POINTS = new Map(Object.entries({
	iso10816: "Velocity, ISO 10816",
	zone: "ISO 10816 zone",
	rms_raw: "Acceleration RMS",
	peak_raw: "Acceleration peak",
	crest_factor_raw: "Crest factor",
	skewness_raw: "Skewness",
	kurtosis_raw: "Kurtosis",
	rms_acc_raw: "Spectrum RMS",
	rms_vel_raw: "Velocity RMS",
	rms_high_frequency: "High frequency RMS",
	peak_high_frequency: "High frequency peak",
	crest_factor_high_frequency: "High frequency crest",
	rms_acc_envelope: "Envelope RMS",
	rms_vel_envelope: "Envelope velocity",
	vdi3832_kt_raw: "K(t)",
	vdi3832_kt_high_frequency: "K(t), high frequency",
	fault_imbalance: "Imbalance, 1×",
	fault_misalignment: "Misalignment, 2× to 4×",
	fault_looseness: "Looseness",
	fault_outer: "Outer race lines",
	fault_inner: "Inner race lines",
	fault_ball: "Ball lines",
	fault_cage: "Cage lines",
	fault_gear_mesh: "Gear mesh",
	fault_belt: "Belt",
	fault_mains: "Twice the mains",
	score_outer: "Outer race score",
	score_inner: "Inner race score",
	score_ball: "Ball score",
	score_cage: "Cage score",
}));

const CAUSES = new Map(Object.entries({
	filling: "collecting samples",
	settling: "sensor settling",
	broken_wire: "broken wire",
	no_data: "no data",
	gap: "samples lost",
	unavailable: "not available",
	band_limited: "bandwidth limited",
	short: "short window",
	no_value: "no value to judge",
	no_condition: "no speed to judge by",
	no_baseline: "no baseline learned",
	learning: "learning its baseline",
}));

export const PARTS = { outer: "Outer race", inner: "Inner race", ball: "Ball", cage: "Cage" };

export const ZONES = [
	{ letter: "A", meaning: "as new", level: "ok" },
	{ letter: "B", meaning: "fit for long-term operation", level: "ok" },
	{ letter: "C", meaning: "not fit for long-term operation", level: "warning" },
	{ letter: "D", meaning: "severe enough to cause damage", level: "alarm" },
];

export function titleOf(thing) {
	return thing.label || thing.group || thing.name;
}

export function pointTitle(group, name) {
	const { label, band } = group.points[name] ?? {};

	return label || !band && POINTS.get(name) || capital(name.replaceAll("_", " "));
}

export function causeText(name) {
	return CAUSES.get(name) ?? name.replaceAll("_", " ");
}

// Whether a value is simulated is told once for its group.
export function flagsText(flags) {
	return flags.filter((flag) => flag !== "simulated").map(causeText).join(", ");
}

export function verdictText({ bearing, reason, flags }) {
	if (flags.includes("stale"))
		return "No verdict: stale";
	if (bearing !== "none")
		return `${PARTS[bearing] ?? "Bearing"} damaged`;
	if (reason === "no_evidence")
		return "No evidence of damage";
	if (reason === "stopped")
		return "No verdict: standing still";
	return `No verdict: ${reason === "no_speed" ? "speed unknown" : flagsText(flags) || reason}`;
}
