// Builds elements. Text only ever becomes text nodes, so no label can turn into markup.

function fill(element, attributes, children) {
	for (const [key, value] of Object.entries(attributes)) {
		if (key.startsWith("on"))
			element.addEventListener(key.slice(2), value);
		else if (key === "style")
			element.style.cssText = value;
		else if (value !== null && value !== undefined)
			element.setAttribute(key, value);
	}
	element.append(...present(children));
	return element;
}

function present(children) {
	return children.flat(Infinity).filter((child) => child || child === 0);
}

// h("p.note", { title }, "text", child). The attributes may be left out.
export function h(selector, ...children) {
	const [tag, ...classes] = selector.split(".");
	const element = document.createElement(tag);
	const attributes = children[0]?.constructor === Object ? children.shift() : {};

	element.classList.add(...classes.filter(Boolean));
	return fill(element, attributes, children);
}

export function svg(tag, attributes, ...children) {
	return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function copyAttributes(old, fresh) {
	for (const name of old.getAttributeNames()) {
		if (!fresh.hasAttribute(name))
			old.removeAttribute(name);
	}
	for (const { name, value } of fresh.attributes) {
		if (name === "style")
			old.style.cssText = value;
		else if (old.getAttribute(name) !== value)
			old.setAttribute(name, value);
	}
}

function morph(old, fresh) {
	if (old.nodeName !== fresh.nodeName) {
		old.replaceWith(fresh);
	} else if (old.nodeType === Node.ELEMENT_NODE) {
		copyAttributes(old, fresh);
		show(old, [...fresh.childNodes]);
	} else if (old.data !== fresh.data) {
		old.data = fresh.data;
	}
}

// Gives an element new content, but keeps the nodes it can, so that a tap or the focus survives.
// Listeners are not carried over.
export function show(parent, ...children) {
	const nodes = present(children).map((child) => child instanceof Node ? child : new Text(child));

	nodes.forEach((node, index) => {
		if (index < parent.childNodes.length)
			morph(parent.childNodes[index], node);
		else
			parent.append(node);
	});
	while (parent.childNodes.length > nodes.length)
		parent.lastChild.remove();
}

// Buttons of which one is pressed. `choices` holds pairs of a caption and a value.
export function chooser(choices, initial, onChoice) {
	const buttons = choices.map(([caption, value]) => h("button", {
		"aria-pressed": value === initial,
		onclick: (event) => {
			for (const button of buttons)
				button.setAttribute("aria-pressed", button === event.currentTarget);
			onChoice(value);
		},
	}, caption));

	return h("div.buttons", buttons);
}

export function toggle(caption, onChange) {
	let isOn = false;

	return h("button", {
		"aria-pressed": false,
		onclick: (event) => {
			isOn = !isOn;
			event.currentTarget.setAttribute("aria-pressed", isOn);
			onChange(isOn);
		},
	}, caption);
}

// A heading that begins with ">" is of a column of numbers.
export function table(headings, rows) {
	const heading = (text) => text.startsWith(">") ? h("th.number", text.slice(1)) : h("th", text);

	// On a narrow screen a number brings its heading along.
	for (const row of rows)
		[...row.cells].forEach((cell, index) => cell.setAttribute("data-heading", headings[index].slice(1)));
	return h("div.scroller", h("table", h("thead", h("tr", headings.map(heading))), h("tbody", rows)));
}

export function panel(title, ...content) {
	return h("section.panel", h("header", h("h2", title)), content);
}
