/* Cuts libconfig's syntax into tokens, and drops its comments. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum token_kind {
	TOKEN_END,
	TOKEN_MARK,      /* one of = : ; , ( ) [ ] { } */
	TOKEN_STRING,    /* with its quotes */
	TOKEN_WORD,      /* a key, a number, true, false or a mistake */
	TOKEN_DIRECTIVE, /* from an @ to the end of its line */
	TOKEN_OPEN_STRING,
	TOKEN_OPEN_COMMENT,
};

struct token {
	enum token_kind kind;
	const char *text;
	int length;
	unsigned line;
};

struct scanner {
	const char *next;
	unsigned line;
};

struct token token_next(struct scanner *scanner);

/*
 * Extends the word just read over the rest of a mistyped value, such as `100 mV/g`, `ip:host` or,
 * outside a list, `10,2`, so that it is refused as a whole.
 */
void token_extend_value(struct scanner *scanner, struct token *word, bool in_list);

bool token_is_mark(const struct token *token, const char *marks);
bool token_is_boolean(const struct token *token);
bool token_is_key(const struct token *token);

/* The length of a decimal or hexadecimal number without its suffix L, or 0 for anything else. */
int token_number_length(const struct token *token);
