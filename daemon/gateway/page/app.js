// The frame around the views, and the choice between them by the address.

import { Alarms } from "./alarms.js";
import { watchPlant } from "./api.js";
import { h, show } from "./dom.js";
import { moment } from "./format.js";
import { Group } from "./group.js";
import { alarmLevel, needsAttention, worst } from "./health.js";
import { Overview } from "./overview.js";

let plant = null;
let view = null;
let viewKey = null;
let liveUntil = null;

function header(page) {
	const active = plant.outage ? [] : plant.alarms.map(alarmLevel).filter(needsAttention);
	const tab = (href, isCurrent, ...content) =>
		h("a", { href, "aria-current": isCurrent ? "page" : null }, content);
	const note = plant.outage ? "Stale" : active.length;

	document.title = note ? `(${note}) vibmon` : "vibmon";
	return [
		h("a.brand", { href: "#/" }, h("img", { src: "icon.svg", alt: "" }), h("span", "vibmon")),
		h("nav",
			tab("#/", page !== "alarms" && page !== "group", "Overview"),
			tab("#/alarms", page === "alarms", "Alarms",
				active.length > 0 && h(`span.count.${worst(active)}`, active.length))),
		h("span.pulse", plant.outage ? "Stale" : `Live ${moment(plant.status.timestamp).slice(11)}`),
	];
}

function outage() {
	return plant.outage && [
		h("strong", `${plant.outage}.`),
		plant.status && ` These values are ${liveUntil ? `from ${moment(liveUntil)}` : "old"}.`,
		" The page recovers by itself.",
	];
}

function openView(page, name) {
	const key = `${page}/${name}`;

	if (key === viewKey)
		return;
	view?.close();
	viewKey = key;
	if (page === "group")
		view = new Group(name);
	else
		view = page === "alarms" ? new Alarms() : new Overview();
	document.getElementById("view").replaceChildren(view.element);
	window.scrollTo(0, 0);
}

function draw() {
	const [page = "", name = "", point] = location.hash.split("/").slice(1);

	if (!plant)
		return;
	document.body.classList.toggle("outage", Boolean(plant.outage));
	show(document.getElementById("header"), header(page));
	show(document.getElementById("outage"), outage());
	if (plant.status) {
		openView(page, name);
		view.update(plant, point);
	}
}

window.addEventListener("hashchange", draw);
watchPlant((newest) => {
	plant = newest;
	if (!plant.outage)
		liveUntil = plant.status.timestamp;
	draw();
});
