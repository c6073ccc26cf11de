#include "config/normalise.h"

#include <stdio.h>
#include <string.h>

#include "config/token.h"

/* Far above any valid file. They bound libconfig's time, which grows with the square of a count. */
#define MAX_DEPTH 12
#define MAX_KEYS 128
#define MAX_ITEMS 65536

#define QUOTED_LENGTH 40

/* A group or list that is open. */
struct level {
	char closer[2]; /* "" for the file itself */
	unsigned line;
	bool is_list;
	size_t count;
	struct token keys[MAX_KEYS];
};

enum expectation {
	EXPECT_KEY,
	EXPECT_EQUALS,
	EXPECT_VALUE,
	EXPECT_COMMA,
};

struct normaliser {
	struct config_report *report;
	struct scanner scanner;
	FILE *out;
	unsigned out_line;
	enum expectation expectation;
	bool after_string;
	struct level levels[MAX_DEPTH];
	struct level *level;
};

static int quoted_length(const struct token *token)
{
	return token->length < QUOTED_LENGTH ? token->length : QUOTED_LENGTH;
}

/* Reports under the key whose value is being read. Returns false. */
PRINTF_LIKE(3) static bool fail(struct normaliser *self, unsigned line, const char *format, ...)
{
	const struct level *group = self->level;
	char key[QUOTED_LENGTH + 1] = "";
	va_list arguments;

	while (group->is_list)
		group--;
	if (self->expectation != EXPECT_KEY && group->count > 0) {
		const struct token *token = &group->keys[group->count - 1];

		memcpy(key, token->text, (size_t)quoted_length(token));
	}
	va_start(arguments, format);
	report_add(self->report, true, line, *key ? key : NULL, format, arguments);
	va_end(arguments);
	return false;
}

static bool unexpected(struct normaliser *self, const struct token *token, const char *expected)
{
	const struct level *level = self->level;

	if (*level->closer && token->kind == TOKEN_END)
		return fail(self, level->line, "the %s that begins here is never closed; add %s",
			    level->is_list ? "list" : "group", level->closer);
	if (token->kind == TOKEN_END)
		return fail(self, self->out_line, "expected %s, but the file ends", expected);
	if (*level->closer && self->expectation == EXPECT_KEY)
		return fail(self, token->line,
			    "expected %s or the } of the group from line %u, but found %.*s",
			    expected, level->line, quoted_length(token), token->text);
	if (self->expectation == EXPECT_COMMA)
		return fail(self, token->line,
			    "expected %s or the %s of the list from line %u, but found %.*s",
			    expected, level->closer, level->line, quoted_length(token),
			    token->text);
	return fail(self, token->line, "expected %s, but found %.*s", expected,
		    quoted_length(token), token->text);
}

static void end_value(struct normaliser *self)
{
	self->expectation = self->level->is_list ? EXPECT_COMMA : EXPECT_KEY;
}

static bool open_level(struct normaliser *self, const struct token *token)
{
	if (self->level == &self->levels[MAX_DEPTH - 1])
		return fail(self, token->line, "brackets are nested more than %d deep",
			    MAX_DEPTH - 1);

	struct level *level = ++self->level;

	level->closer[0] = strchr("()[]{}", *token->text)[1];
	level->line = token->line;
	level->is_list = *token->text != '{';
	level->count = 0;
	fputc(level->is_list ? '(' : '{', self->out);
	self->expectation = level->is_list ? EXPECT_VALUE : EXPECT_KEY;
	return true;
}

static void close_level(struct normaliser *self)
{
	fputc(self->level->is_list ? ')' : '}', self->out);
	self->level--;
	end_value(self);
}

static const struct token *find_key(const struct level *group, const struct token *key)
{
	for (size_t i = 0; i < group->count; i++)
		if (group->keys[i].length == key->length &&
		    memcmp(group->keys[i].text, key->text, (size_t)key->length) == 0)
			return &group->keys[i];
	return NULL;
}

static bool take_key(struct normaliser *self, const struct token *token)
{
	struct level *group = self->level;

	if (token_is_mark(token, ";,"))
		return true;
	if (!token_is_key(token))
		return unexpected(self, token, "a key");
	if (group->count == MAX_KEYS)
		return fail(self, token->line, "a group has more than %d keys", MAX_KEYS);

	const struct token *first = find_key(group, token);

	group->keys[group->count++] = *token;
	self->expectation = EXPECT_EQUALS;
	if (first) {
		fail(self, token->line, "is already set on line %u; keep one of the two",
		     first->line);
		fprintf(self->out, " %c%zu=", REPEATED_PREFIX, group->count);
	} else {
		fprintf(self->out, " %.*s=", token->length, token->text);
	}
	return true;
}

static void put_word(FILE *out, const struct token *word)
{
	int length = token_number_length(word);

	if (token_is_boolean(word)) {
		fprintf(out, "%.*s", word->length, word->text);
	} else if (length == 0) {
		fprintf(out, "\"%c", UNQUOTED_PREFIX);
		for (int i = 0; i < quoted_length(word); i++)
			fprintf(out, "\\x%02x", (unsigned char)word->text[i]);
		fputc('"', out);
	} else if (strncasecmp(word->text, "0x", 2) == 0) {
		fprintf(out, "%llu.0", strtoull(word->text, NULL, 16));
	} else {
		bool is_integer = strspn(word->text, "+-0123456789") == (size_t)length;

		fprintf(out, "%.*s%s", length, word->text, is_integer ? ".0" : "");
	}
}

static bool take_value(struct normaliser *self, struct token *token)
{
	struct level *level = self->level;

	if (token->kind != TOKEN_WORD && token->kind != TOKEN_STRING &&
	    !token_is_mark(token, "([{"))
		return unexpected(self, token, "a value");
	if (level->is_list && level->count == MAX_ITEMS)
		return fail(self, level->line, "the list has more than %d entries", MAX_ITEMS);
	if (level->is_list && level->count++ > 0)
		fputc(',', self->out);
	if (token->kind == TOKEN_MARK)
		return open_level(self, token);

	if (token->kind == TOKEN_WORD) {
		token_extend_value(&self->scanner, token, level->is_list);
		put_word(self->out, token);
	} else {
		fprintf(self->out, "%.*s", token->length, token->text);
	}
	end_value(self);
	return true;
}

static bool take_syntax(struct normaliser *self, struct token *token)
{
	bool may_close = self->level->is_list || self->expectation == EXPECT_KEY;

	if (may_close && token_is_mark(token, self->level->closer)) {
		close_level(self);
		return true;
	}
	switch (self->expectation) {
	case EXPECT_KEY:
		return take_key(self, token);
	case EXPECT_VALUE:
		return take_value(self, token);
	case EXPECT_EQUALS:
		if (!token_is_mark(token, "=:"))
			return unexpected(self, token, "=");
		break;
	case EXPECT_COMMA:
		if (!token_is_mark(token, ","))
			return unexpected(self, token, "a comma");
		break;
	}
	self->expectation = EXPECT_VALUE;
	return true;
}

static bool take(struct normaliser *self, struct token *token)
{
	bool continues_string = self->after_string && token->kind == TOKEN_STRING;

	self->after_string = token->kind == TOKEN_STRING;
	for (; token->kind != TOKEN_END && self->out_line < token->line; self->out_line++)
		fputc('\n', self->out);

	if (token->kind == TOKEN_OPEN_STRING)
		return fail(self, token->line,
			    "the text does not end on its line; a \" is missing");
	if (token->kind == TOKEN_OPEN_COMMENT)
		return fail(self, token->line,
			    "the comment that begins here is never closed; add */");
	if (token->kind == TOKEN_DIRECTIVE && strncmp(token->text, "@include", 8) == 0) {
		report_error(self->report, token->line, "@include",
			     "is not supported; put all settings into this one file");
		return false;
	}
	if (continues_string) {
		fprintf(self->out, "%.*s", token->length, token->text);
		return true;
	}
	return take_syntax(self, token);
}

static bool take_all(struct normaliser *self)
{
	for (;;) {
		struct token token = token_next(&self->scanner);

		if (token.kind == TOKEN_END && self->level == self->levels &&
		    self->expectation == EXPECT_KEY)
			return true;
		if (!take(self, &token))
			return false;
	}
}

char *normalise(const char *text, struct config_report *report)
{
	char *result = NULL;
	size_t size;
	struct normaliser self = {
		.report = report,
		.scanner = { text, 1 },
		.out = open_memstream(&result, &size),
		.out_line = 1,
		.level = self.levels,
	};

	if (!self.out) {
		report->exhausted = true;
		return NULL;
	}

	bool is_whole = take_all(&self);

	report->exhausted |= ferror(self.out) != 0;
	report->exhausted |= fclose(self.out) != 0 || !result;
	if (is_whole && !report->exhausted)
		return result;
	free(result);
	return NULL;
}
