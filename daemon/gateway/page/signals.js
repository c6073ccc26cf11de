// The panels of a channel's waveforms and spectra.

import { Feed } from "./api.js";
import { Chart } from "./chart.js";
import { chooser, h, toggle } from "./dom.js";
import { capital, moment, quantity, round } from "./format.js";
import { stripe, verticalLine } from "./paint.js";
import { PARTS, flagsText, pointTitle } from "./words.js";

const MOST_HARMONICS = 100;
const FAULT_HARMONICS = 6;
const HEADROOM = 1.3;
const LOG_RANGE = 1e4;

function largest(rows) {
	return rows.reduce((most, row) => Math.max(most, Math.abs(row[1])), 0);
}

class SignalPanel {
	constructor(groupName, title, signals, ...buttons) {
		this.signal = signals[0][1];
		this.top = 0;
		this.chart = new Chart(this, { strokeWidth: 1 });
		this.feed = new Feed(0, () => [`buffers/${groupName}`, { signal: this.signal }],
			(buffer, error) => this.take(buffer, error));
		this.unit = h("span.faint");
		this.buttons = h("div.tools", chooser(signals, this.signal, (signal) => {
			this.signal = signal;
			this.feed.reload();
		}), buttons);
		this.element = h("section.panel", { "data-panel": title },
			h("header", h("h2", title, this.unit), this.buttons), this.chart.element);
	}

	take(buffer, error) {
		this.problem = error && (error.status ? capital(error.message) : "Stale");
		this.element.hidden = error?.status === 404;
		if (buffer) {
			this.buffer = buffer;
			this.unit.textContent = this.unitText();
			this.draw();
		}
		this.tell();
	}

	draw() {
		const rows = this.buffer ? this.rows() : [];

		this.chart.set(rows, [0, rows[rows.length - 1]?.[0] ?? 1], rows[1]?.[0] - rows[0]?.[0]);
	}

	tell() {
		const flags = this.buffer?.flags ?? [];

		if (this.isStale || flags.includes("stale"))
			this.chart.tell("Stale");
		else if (this.buffer?.values.length === 0)
			this.chart.tell(capital(flagsText(flags) || "no data"));
		else
			this.chart.tell(this.problem ?? "");
	}

	// An axis that followed every frame would hide that the signal changes.
	steadyTop(peak) {
		if (peak * 1.1 > this.top || peak * HEADROOM * 2 < this.top)
			this.top = peak * HEADROOM || 1;
		return this.top;
	}

	notes() {
		const { flags, timestamp } = this.buffer;
		const text = [flagsText(flags), this.isHeld && `held at ${moment(timestamp)}`];

		return h("span.caution", text.filter(Boolean).join(", "));
	}

	update(plant, group, isHeld) {
		Object.assign(this, { group, isHeld, isStale: Boolean(plant.outage) && !isHeld });
		if (!plant.outage && !isHeld && !this.element.hidden)
			this.feed.poll();
		this.tell();
		this.chart.placeCursor();
	}

	close() {
		this.feed.cancel();
		this.chart.close();
	}
}

export class Waveform extends SignalPanel {
	unitText() {
		return `${this.buffer.unit} over ms`;
	}

	rows() {
		return this.buffer.values.map((value, index) => [index * this.buffer.step * 1000, value]);
	}

	range(rows) {
		const top = this.steadyTop(largest(rows));

		return { valueRange: [-top, top] };
	}

	describe(row) {
		const [time, value] = row ?? this.chart.rows.reduce(
			(best, each) => Math.abs(each[1]) > Math.abs(best[1]) ? each : best);

		return [h("span.faint", row ? "Cursor" : "Peak"), h("b", `${time.toFixed(1)} ms`),
			h("b", quantity(value, this.buffer.unit)), this.notes()];
	}
}

export class Spectrum extends SignalPanel {
	constructor(groupName, title, signals) {
		super(groupName, title, signals);
		this.snapsToPeak = true;
		this.buttons.append(toggle("Log", (isOn) => {
			this.isLogarithmic = isOn;
			this.draw();
		}));
	}

	unitText() {
		return `${this.buffer.unit} peak over Hz`;
	}

	// Lines outside the evaluated range hold what integration and the filters left there.
	rows() {
		const { values, step, min_frequency: from, max_frequency: to } = this.buffer;

		return values.map((value, index) => [index * step, value])
			.filter(([frequency]) => frequency >= from - step && frequency <= to);
	}

	range(rows) {
		const top = this.steadyTop(largest(rows));

		return {
			logscale: Boolean(this.isLogarithmic),
			valueRange: this.isLogarithmic ? [top / LOG_RANGE, top * 4] : [0, top],
		};
	}

	describe(row) {
		const [from, to] = this.chart.visible();
		const [frequency, value] = row ?? this.chart.rows.reduce(
			(best, each) => each[0] >= from && each[0] <= to && each[1] > best[1] ? each : best, [from, 0]);
		const { rpm, unit, step } = this.buffer;

		return [
			h("span.faint", row ? "Cursor" : "Peak"),
			h("b", `${frequency.toFixed(step < 0.2 ? 2 : 1)} Hz`),
			rpm > 0 && h("b", `${(frequency * 60 / rpm).toFixed(2)} × shaft`),
			h("b", quantity(value, unit)),
			this.notes(),
		];
	}

	paint(painter) {
		const shaftHz = this.buffer.rpm / 60;
		const { pinnedX } = this.chart;

		if (this.buffer.signal.endsWith("envelope"))
			this.paintFaults(painter);
		for (let order = 1; shaftHz > 0 && order <= 3 && this.buffer.signal.endsWith("raw"); order++)
			verticalLine(painter, order * shaftHz, "faint", `${order}×`);
		for (const [name, { band }] of Object.entries(this.group.points)) {
			if (band?.signal === this.buffer.signal && !band.noise)
				this.paintBand(painter, band, pointTitle(this.group, name), shaftHz);
		}
		for (let multiple = 1; pinnedX > 0 && multiple <= 10; multiple++)
			verticalLine(painter, multiple * pinnedX, "text");
	}

	paintFaults(painter) {
		const { expected = {}, bearing } = this.group.diagnosis ?? {};

		for (let multiple = 1; expected[bearing] && multiple <= FAULT_HARMONICS; multiple++)
			verticalLine(painter, multiple * expected[bearing], "alarm",
				multiple === 1 ? PARTS[bearing] : round(multiple));
		for (const [fault, frequency] of Object.entries(expected)) {
			if (frequency && fault !== bearing)
				verticalLine(painter, frequency, "faint", PARTS[fault]);
		}
	}

	paintBand(painter, band, title, shaftHz) {
		const centre = band.order === null ? (band.from + band.to) / 2 : band.order * shaftHz;
		const reach = band.order === null ? (band.to - band.from) / 2 : band.tolerance;
		const count = band.harmonics ? Math.min(this.buffer.max_frequency / centre, MOST_HARMONICS) : 1;

		for (let multiple = 1; centre > 0 && multiple <= count; multiple++)
			stripe(painter, multiple * centre - reach, multiple * centre + reach, "band",
				multiple === 1 && title);
	}
}
