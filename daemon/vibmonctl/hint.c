#include "hint.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "config/suggest.h"

void hint_offer(struct hint *hint, const char *known)
{
	size_t length = strlen(hint->typed);

	if (length > COMPARED_LENGTH)
		return;

	size_t distance = edit_distance(hint->typed, known);

	if (length >= 3 && strcasestr(known, hint->typed))
		distance = MIN(distance, 2);
	if (distance > MAX(2, length / 4) || distance >= length)
		return;
	if (*hint->nearest && distance >= hint->distance)
		return;
	hint->distance = distance;
	snprintf(hint->nearest, sizeof(hint->nearest), "%s", known);
}

const char *hint_text(struct hint *hint, const char *otherwise)
{
	if (!*hint->nearest)
		return otherwise;
	snprintf(hint->text, sizeof(hint->text), "; did you mean %s?", hint->nearest);
	return hint->text;
}
