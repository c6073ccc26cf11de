/* The known name that is nearest to a mistyped one. */
#pragma once

#include <stddef.h>

struct suggestion {
	const char *typed;
	char nearest[64];
	size_t distance;
	char text[96];
};

void suggestion_offer(struct suggestion *suggestion, const char *known);

/* "; did you mean NAME?", or `otherwise` if nothing was near. */
const char *suggestion_text(struct suggestion *suggestion, const char *otherwise);
