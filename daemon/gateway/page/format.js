// Numbers and times as people read them.

export function number(value, digits = 3) {
	if (value === null || value === undefined)
		return "–";

	const size = Math.abs(value);

	if (size !== 0 && (size < 1e-4 || size >= 1e9))
		return value.toExponential(digits - 1);
	return size >= 10 ** digits - 0.5 ? value.toFixed(0) : value.toPrecision(digits);
}

// Without trailing zeros, for limits, edges and axes.
export function round(value) {
	return String(Number(value.toPrecision(5)));
}

export function quantity(value, unit) {
	return value === null || !unit ? number(value) : `${number(value)} ${unit}`;
}

export function duration(seconds) {
	const units = [[86400, "d", 2], [3600, "h", 2], [60, "min", 2], [1, "s", 0]];
	const [size, name] = units.find(([length, , least]) => seconds >= least * length) ?? units[3];

	return `${Math.round(seconds / size)} ${name}`;
}

// In the browser's time zone, as 2026-03-01 14:05:09.
export function moment(timestamp) {
	if (!timestamp)
		return "–";

	const offsetMs = new Date(timestamp * 1000).getTimezoneOffset() * 60000;

	return new Date(timestamp * 1000 - offsetMs).toISOString().slice(0, 19).replace("T", " ");
}

export function bytes(count) {
	return count < 1e6 ? `${Math.ceil(count / 1e3)} kB` : `${(count / 1e6).toFixed(1)} MB`;
}

export function plural(count, noun) {
	return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function capital(text) {
	return text.charAt(0).toUpperCase() + text.slice(1);
}
