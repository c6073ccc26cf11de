// The gateway's JSON, and the newest state of everything as read from it.

const POLL_MS = 700;
const TIMEOUT_MS = 10000;
const OLDEST_FRESH_MS = 3000;

export function address(path, parameters = {}) {
	const query = new URLSearchParams(parameters).toString();

	return `api/v1/${path}${query && "?"}${query}`;
}

// An error has a `status` if the gateway answered.
export async function get(path, parameters) {
	const abort = new AbortController();
	const timer = setTimeout(() => abort.abort(), TIMEOUT_MS);

	try {
		const response = await fetch(address(path, parameters), { signal: abort.signal });
		const body = await response.json();

		if (!response.ok)
			throw Object.assign(new Error(body.error), { status: response.status });
		return body;
	} finally {
		clearTimeout(timer);
	}
}

// Something that a view reads again and again, one request at a time. `source` gives the arguments
// for get(), and `take` gets the answer, or null and the error.
export class Feed {
	constructor(everyMs, source, take) {
		Object.assign(this, { everyMs, source, take, askedMs: -Infinity, turn: 0, isBusy: false });
	}

	poll() {
		if (!this.isBusy && performance.now() - this.askedMs >= this.everyMs)
			this.reload();
	}

	// Drops an answer that is still under way.
	cancel() {
		this.turn++;
		this.isBusy = false;
	}

	async reload() {
		const turn = ++this.turn;

		this.askedMs = performance.now();
		this.isBusy = true;

		const result = await get(...this.source()).then((body) => [body], (error) => [null, error]);

		if (turn !== this.turn)
			return;
		this.isBusy = false;
		if (result[1])
			this.askedMs = -Infinity;
		this.take(...result);
	}
}

function markStale(plant) {
	for (const group of plant.groups) {
		for (const name of Object.keys(group.values))
			group.flags[name] = [...new Set([...flagsOf(group, name), "stale"])];
		if (group.diagnosis)
			group.diagnosis.flags = ["stale"];
	}
	for (const alarm of plant.alarms)
		Object.assign(alarm, { state: "fault", reason: "stale", flags: ["stale"] });
}

export function flagsOf(group, name) {
	const flags = group.flags[name];

	return Array.isArray(flags) ? flags : [];
}

// Calls `onChange` with { status, groups, alarms, outage } for ever. Without an outage the values
// are live.
export function watchPlant(onChange) {
	let plant = { status: null, groups: [], alarms: [], outage: null };
	let heardMs = Date.now();

	function fail(outage) {
		plant.outage = outage;
		markStale(plant);
		onChange(plant);
	}

	async function poll() {
		const askedMs = Date.now();
		const paths = ["status", "groups", "alarms"];
		const [status, groups, alarms] = await Promise.all(paths.map((path) => get(path)));

		heardMs = Date.now();
		plant = { status, groups, alarms, outage: null };
		if (status.flags.includes("stale"))
			fail("vibmond has stopped");
		else if (heardMs - askedMs > OLDEST_FRESH_MS)
			fail("The gateway answers too slowly");
		else
			onChange(plant);
	}

	function keepPolling() {
		poll()
			.catch((error) => {
				heardMs = Date.now();
				fail(error.status ? "vibmond is not running" : "The gateway cannot be reached");
			})
			.finally(() => setTimeout(keepPolling, POLL_MS));
	}

	// A request may hang, and a tablet may wake from sleep with old values on its screen.
	function checkAge() {
		if (!plant.outage && Math.abs(Date.now() - heardMs) > OLDEST_FRESH_MS)
			fail("The gateway does not answer");
	}

	setInterval(checkAge, 250);
	document.addEventListener("visibilitychange", checkAge);
	keepPolling();
}
