#include "suggestion.h"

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

void suggestion_offer(struct suggestion *suggestion, const char *known)
{
	size_t length = strlen(suggestion->typed);

	if (length > MAX_LENGTH)
		return;

	size_t distance = edit_distance(suggestion->typed, known);

	if (length >= 3 && strcasestr(known, suggestion->typed))
		distance = MIN(distance, 2);
	if (distance > MAX(2, length / 4) || distance >= length)
		return;
	if (*suggestion->nearest && distance >= suggestion->distance)
		return;
	suggestion->distance = distance;
	snprintf(suggestion->nearest, sizeof(suggestion->nearest), "%s", known);
}

const char *suggestion_text(struct suggestion *suggestion, const char *otherwise)
{
	if (!*suggestion->nearest)
		return otherwise;
	snprintf(suggestion->text, sizeof(suggestion->text), "; did you mean %s?",
		 suggestion->nearest);
	return suggestion->text;
}
