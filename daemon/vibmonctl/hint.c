#include "hint.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#define MAX_LENGTH 63

static size_t edit_distance(const char *typed, const char *known)
{
	size_t length = strnlen(known, MAX_LENGTH);
	size_t row[MAX_LENGTH + 1];

	for (size_t i = 0; i <= length; i++)
		row[i] = i;
	for (; *typed; typed++) {
		size_t diagonal = row[0]++;

		for (size_t i = 1; i <= length; i++) {
			int differs = tolower((unsigned char)*typed) !=
				      tolower((unsigned char)known[i - 1]);
			size_t replaced = diagonal + differs;

			diagonal = row[i];
			row[i] = MIN(replaced, MIN(row[i], row[i - 1]) + 1);
		}
	}
	return row[length];
}

void hint_offer(struct hint *hint, const char *known)
{
	size_t length = strlen(hint->typed);

	if (length > MAX_LENGTH)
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
