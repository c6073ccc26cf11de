/* Finds what a mistyped word was meant to be, among those offered. */
#pragma once

#include "config/report.h"

/* As long as the full name of a point. */
#define COMPARED_LENGTH 63

struct suggestion {
	const char *typed;
	const char *nearest;
	size_t distance;
	size_t count;
	char known[REPORT_TEXT_SIZE];
	char text[2 * REPORT_TEXT_SIZE];
};

/* How many letters have to be added, dropped, changed or swapped with their neighbour. */
size_t edit_distance(const char *a, const char *b);

/* Start from { .typed = word }. */
void suggestion_offer(struct suggestion *suggestion, const char *known);

/* Such as `did you mean "rpm"? Known: name, label, rpm`. */
const char *suggestion_text(struct suggestion *suggestion);
