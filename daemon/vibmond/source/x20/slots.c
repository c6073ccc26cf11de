/* Chooses a module's slot, and says what is on the bus when none fits. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "link_private.h"

#define MAX_LISTED 6

static uint16_t kind_of(uint16_t hardware_code)
{
	return hardware_code == X20CM4810_COATED_CODE ? X20CM4810_CODE : hardware_code;
}

static const char *name_of(uint16_t hardware_code)
{
	switch (kind_of(hardware_code)) {
	case X20CM4800X_CODE:
		return "X20CM4800X";
	case X20CM4810_CODE:
		return "X20CM4810";
	case X20CMR111_CODE:
		return "X20CMR111";
	default:
		return "unknown module";
	}
}

static bool holds(const struct x20_slot *slot, uint16_t hardware_code)
{
	return slot->present && kind_of(slot->hardware_code) == kind_of(hardware_code);
}

/* The first slot from `from` on that holds such a module, or -1. */
static int search(const struct x20_link *link, int from, uint16_t hardware_code)
{
	for (int slot = from; slot <= X20_MAX_SLOT; slot++)
		if (holds(&link->slots[slot], hardware_code))
			return slot;
	return -1;
}

static void list_slots(const struct x20_link *link, char *text, size_t size)
{
	unsigned int listed = 0;
	size_t used = 0;

	snprintf(text, size, "no module");
	for (int slot = 0; slot <= X20_MAX_SLOT && listed <= MAX_LISTED; slot++) {
		uint16_t code = link->slots[slot].hardware_code;

		if (!link->slots[slot].present)
			continue;
		if (listed++ == MAX_LISTED)
			snprintf(text + used, size - used, " and more");
		else
			snprintf(text + used, size - used, "%s%s (0x%04X) in slot %d",
				 used ? ", " : "", name_of(code), code, slot);
		used = strlen(text);
	}
}

static int choose_slot(struct x20_module *module, uint16_t hardware_code)
{
	const struct x20_link *link = module->link;
	int first = search(link, 0, hardware_code);
	int second = search(link, first + 1, hardware_code);
	char list[X20_MESSAGE_SIZE];

	if (first < 0) {
		list_slots(link, list, sizeof(list));
		return x20_module_fail(module, -ENODEV, "no %s is running: the bus has %s",
				       name_of(hardware_code), list);
	}
	if (second >= 0)
		return x20_module_fail(module, -ENOTUNIQ,
				       "slots %d and %d both hold an %s: choose one with slot",
				       first, second, name_of(hardware_code));
	return first;
}

static bool is_taken(const struct x20_link *link, int slot)
{
	for (const struct x20_module *other = link->modules; other; other = other->next)
		if (other->slot == slot && !other->closed)
			return true;
	return false;
}

void x20_claim_slot(struct x20_module *module, int slot, uint16_t hardware_code)
{
	const struct x20_slot *found;

	if (slot < 0)
		slot = choose_slot(module, hardware_code);
	if (slot < 0)
		return;
	found = &module->link->slots[slot];
	if (!found->present) {
		x20_module_fail(module, -ENODEV, "no module is running in slot %d", slot);
	} else if (!holds(found, hardware_code)) {
		x20_module_fail(module, -ENODEV, "slot %d holds an %s (0x%04X), not an %s", slot,
				name_of(found->hardware_code), found->hardware_code,
				name_of(hardware_code));
	} else if (is_taken(module->link, slot)) {
		x20_module_fail(module, -EBUSY, "another source has the module in slot %d", slot);
	} else {
		module->slot = slot;
		module->identity = *found;
	}
}
