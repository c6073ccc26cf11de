#include "config/suggest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#define LISTED_WORDS 40

static bool same_letter(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

size_t edit_distance(const char *a, const char *b)
{
	size_t a_length = strnlen(a, COMPARED_LENGTH);
	size_t b_length = strnlen(b, COMPARED_LENGTH);
	size_t cost[COMPARED_LENGTH + 1][COMPARED_LENGTH + 1];

	for (size_t i = 0; i <= a_length; i++) {
		for (size_t j = 0; j <= b_length; j++) {
			if (i == 0 || j == 0) {
				cost[i][j] = i + j;
				continue;
			}

			size_t best = cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);

			best = MIN(best, cost[i - 1][j] + 1);
			best = MIN(best, cost[i][j - 1] + 1);
			if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
			    same_letter(a[i - 2], b[j - 1]))
				best = MIN(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[a_length][b_length];
}

static bool is_near(const char *typed, const char *known, size_t distance)
{
	size_t length = strlen(typed);

	if (distance <= MAX(length, strlen(known)) / 3 + (length > 3))
		return true;
	/* A shortened word, or one with a unit added: max_freq, rate_hz. */
	return length >= 3 && (strcasestr(known, typed) || strcasestr(typed, known));
}

void suggestion_offer(struct suggestion *suggestion, const char *known)
{
	size_t distance = edit_distance(suggestion->typed, known);

	if (suggestion->count <= LISTED_WORDS)
		report_append(suggestion->known, suggestion->count < LISTED_WORDS ? known : "...");
	suggestion->count++;

	if (suggestion->nearest && distance >= suggestion->distance)
		return;
	if (is_near(suggestion->typed, known, distance)) {
		suggestion->nearest = known;
		suggestion->distance = distance;
	}
}

const char *suggestion_text(struct suggestion *suggestion)
{
	if (suggestion->count == 0)
		return "there are none";
	if (suggestion->nearest)
		snprintf(suggestion->text, sizeof(suggestion->text),
			 "did you mean \"%s\"? Known: %s", suggestion->nearest, suggestion->known);
	else
		snprintf(suggestion->text, sizeof(suggestion->text), "known: %s",
			 suggestion->known);
	return suggestion->text;
}
