#include "config/token.h"

#include <string.h>
#include <strings.h>

#include "base/name.h"

#define MARKS "=:;,()[]{}"
#define DIGITS "0123456789"
#define NO_BREAK_SPACE "\xc2\xa0" /* comes with text pasted from a web page */

static bool is_one_of(char character, const char *set)
{
	return character != '\0' && strchr(set, character);
}

static bool starts_with(const char *text, const char *start)
{
	return strncmp(text, start, strlen(start)) == 0;
}

static size_t blank_length(const char *text)
{
	if (starts_with(text, NO_BREAK_SPACE))
		return strlen(NO_BREAK_SPACE);
	return is_one_of(*text, " \t\f\v");
}

/* Of the space, line end or whole comment that begins here, or 0. */
static size_t filler_length(const char *text)
{
	if (*text == '#' || starts_with(text, "//"))
		return strcspn(text, "\n");
	if (starts_with(text, "/*")) {
		for (const char *end = text + 2; *end; end++)
			if (starts_with(end, "*/"))
				return (size_t)(end + 2 - text);
		return 0;
	}
	return *text == '\n' ? 1 : blank_length(text);
}

static void skip_filler(struct scanner *scanner)
{
	size_t length;

	while ((length = filler_length(scanner->next)) > 0)
		for (; length > 0; length--)
			scanner->line += *scanner->next++ == '\n';
}

static bool starts_comment(const char *text)
{
	return *text == '#' || starts_with(text, "//") || starts_with(text, "/*");
}

static const char *word_end(const char *text)
{
	while (*text && !is_one_of(*text, MARKS "\"\n") && !blank_length(text) &&
	       !starts_comment(text))
		text++;
	return text;
}

/* The closing quote, or else the end of the line. */
static const char *string_end(const char *text)
{
	for (text++; *text && !is_one_of(*text, "\"\n"); text++)
		if (*text == '\\' && is_one_of(text[1], "\"\\"))
			text++;
	return text;
}

struct token token_next(struct scanner *scanner)
{
	skip_filler(scanner);

	const char *start = scanner->next;
	const char *end = start;
	enum token_kind kind = TOKEN_END;

	if (is_one_of(*start, MARKS)) {
		kind = TOKEN_MARK;
		end++;
	} else if (*start == '"') {
		end = string_end(start);
		kind = *end == '"' ? TOKEN_STRING : TOKEN_OPEN_STRING;
		end += *end == '"';
	} else if (*start == '@') {
		kind = TOKEN_DIRECTIVE;
		end += strcspn(start, "\n");
	} else if (starts_with(start, "/*")) {
		kind = TOKEN_OPEN_COMMENT;
	} else if (*start) {
		kind = TOKEN_WORD;
		end = word_end(start);
	}
	scanner->next = end;
	return (struct token){ kind, start, (int)(end - start), scanner->line };
}

static const char *skip_blanks(const char *text)
{
	while (blank_length(text))
		text += blank_length(text);
	return text;
}

void token_extend_value(struct scanner *scanner, struct token *word, bool in_list)
{
	for (;;) {
		const char *start = skip_blanks(scanner->next);
		bool is_decimal_comma = !in_list && *start == ',' && is_one_of(start[1], DIGITS);
		bool is_joined = is_decimal_comma || *start == ':';
		const char *end = word_end(start + is_joined);

		/* The semicolon is optional, so the next word may be a key. */
		if (end == start || (!is_joined && is_one_of(*skip_blanks(end), "=:")))
			break;
		scanner->next = end;
	}
	word->length = (int)(scanner->next - word->text);
}

bool token_is_mark(const struct token *token, const char *marks)
{
	return token->kind == TOKEN_MARK && is_one_of(*token->text, marks);
}

bool token_is_boolean(const struct token *token)
{
	return (token->length == 4 && strncasecmp(token->text, "true", 4) == 0) ||
	       (token->length == 5 && strncasecmp(token->text, "false", 5) == 0);
}

bool token_is_key(const struct token *token)
{
	return token->kind == TOKEN_WORD && !is_one_of(*token->text, DIGITS "_-") &&
	       strspn(token->text, NAME_CHARACTERS) == (size_t)token->length &&
	       !token_is_boolean(token);
}

static const char *decimal_end(const char *text)
{
	const char *end = text + is_one_of(*text, "+-");
	size_t digits = strspn(end, DIGITS);

	end += digits;
	if (*end == '.') {
		size_t decimals = strspn(end + 1, DIGITS);

		digits += decimals;
		end += 1 + decimals;
	}
	if (digits == 0)
		return text;
	if (!is_one_of(*end, "eE"))
		return end;
	end += 1 + is_one_of(end[1], "+-");
	return is_one_of(*end, DIGITS) ? end + strspn(end, DIGITS) : text;
}

int token_number_length(const struct token *token)
{
	const char *text = token->text;
	size_t hex_digits =
		strncasecmp(text, "0x", 2) == 0 ? strspn(text + 2, DIGITS "abcdefABCDEF") : 0;
	const char *end = hex_digits > 0 ? text + 2 + hex_digits : decimal_end(text);
	size_t suffix = strspn(end, "L");

	return suffix <= 2 && end + suffix == text + token->length ? (int)(end - text) : 0;
}
