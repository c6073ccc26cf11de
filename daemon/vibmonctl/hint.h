/* The known name that is nearest to a mistyped one. */
#pragma once

#include <stddef.h>

struct hint {
	const char *typed;
	char nearest[64];
	size_t distance;
	char text[96];
};

void hint_offer(struct hint *hint, const char *known);

/* "; did you mean NAME?", or `otherwise` if nothing was near. */
const char *hint_text(struct hint *hint, const char *otherwise);
