// Marks beneath a chart's curve. A painter is { context, area, graph }.

import { colour } from "./chart.js";

const ROW_PX = 14;
const SAME_PLACE_PX = 30;

function within({ context, area }, tone, draw) {
	context.save();
	context.beginPath();
	context.rect(area.x, area.y, area.w, area.h);
	context.clip();
	context.fillStyle = context.strokeStyle = colour(tone);
	context.font = `11px ${getComputedStyle(document.body).fontFamily}`;
	context.lineWidth = 1;
	draw(context, area);
	context.restore();
}

function dashedLine(context, from, to) {
	context.setLineDash([4, 4]);
	context.beginPath();
	context.moveTo(...from);
	context.lineTo(...to);
	context.stroke();
}

// Takes the first row at the top in which the text covers no other, or leaves it out.
function caption(painter, px, text) {
	const { context, area } = painter;
	const end = px + context.measureText(text).width + 8;
	const taken = painter.taken ?? (painter.taken = []);
	const isFree = (row) => !taken.some((each) => each.row === row && each.px < end && px < each.end);
	const row = [0, 1, 2].find(isFree);
	const isSaid = taken.some((each) => each.text === text && Math.abs(each.px - px) < SAME_PLACE_PX);

	if (row === undefined || isSaid || px < area.x || end > area.x + area.w)
		return;
	taken.push({ row, px, end, text });
	context.fillText(text, px + 4, area.y + (row + 1) * ROW_PX - 2);
}

export function verticalLine(painter, x, tone, text) {
	const px = Math.round(painter.graph.toDomXCoord(x)) + 0.5;

	within(painter, tone, (context, area) => {
		if (text)
			caption(painter, px, text);
		context.globalAlpha = 0.6;
		dashedLine(context, [px, area.y], [px, area.y + area.h]);
	});
}

export function stripe(painter, from, to, tone, text) {
	const [left, right] = [from, to].map((x) => painter.graph.toDomXCoord(x));
	const width = Math.max(right - left, 3);

	within(painter, tone, (context, area) => {
		if (text && right >= area.x)
			caption(painter, Math.max(left, area.x), text);
		context.globalAlpha = 0.16;
		context.fillRect((left + right - width) / 2, area.y, width, area.h);
	});
}

export function horizontalLine(painter, y, tone, text) {
	const py = Math.round(painter.graph.toDomYCoord(y)) + 0.5;

	within(painter, tone, (context, area) => {
		const px = painter.nextPx ?? area.x + 6;

		// Side by side, since two limits may lie close together.
		painter.nextPx = px + context.measureText(text).width + 16;
		context.fillText(text, px, py - 4);
		dashedLine(context, [area.x, py], [area.x + area.w, py]);
	});
}
