/* One kind of file. recording.c and choice.c do what all kinds share: units, rates and columns. */
#pragma once

#include "recording/recording.h"

#define MAX_COLUMNS 1024
#define COLUMN_NAME_SIZE 96
#define QUESTION_SIZE 192
#define EMPTY_COLUMN "empty"

enum quantity {
	ACCELERATION,
	VOLTAGE,
	TIME,
	FREQUENCY,
	OTHER_QUANTITY,
};

struct unit {
	const char *name;
	enum quantity quantity;
	double factor; /* to g, mV, seconds or Hz */
};

struct file_column {
	char name[COLUMN_NAME_SIZE];
	const struct unit *unit;        /* or NULL */
	const struct unit *shared_unit; /* stated once for all columns of samples */
	const char *left_out;           /* what it is, if not samples that can be analysed */
	bool is_guessed;                /* that is only how its first rows look */
	bool is_doubtful;               /* it has no heading, and does not move as vibration does */
	bool has_only_integers;
};

/* What a file says of itself. */
struct file_description {
	char layout[QUESTION_SIZE];        /* in words; empty for a sound file */
	double rate_hz;                    /* 0: it does not say */
	char rate_origin[QUESTION_SIZE];   /* with a rate */
	char rate_question[QUESTION_SIZE]; /* without one: why */
	uint64_t length;                   /* 0: unknown */
	float limit; /* the magnitude at which a sample is clipped, or infinity */
	size_t column_count;
	struct file_column columns[MAX_COLUMNS];

	/* Set between open() and check(). */
	size_t chosen[MAX_COLUMNS];
	size_t chosen_count;
};

struct recording_format {
	/*
	 * Borrows `fd` and `description`, and `options` until check() is done. -EMEDIUMTYPE, with
	 * no message: the file is of another kind.
	 */
	int (*open)(int fd, const struct recording_options *options,
		    struct file_description *description, void **ret, char *error);
	/* Optional. Completes the description, now that the columns are chosen. */
	int (*check)(void *file, char *error);
	/* Gives up to `count` rows, each with a place for every column. */
	ssize_t (*read)(void *file, float *rows, size_t count, char *error);
	int (*rewind)(void *file, char *error);
	void (*close)(void *file);
};

extern const struct recording_format sound_file_format;
extern const struct recording_format table_format;

/* Writes the message to `error`, and returns `code`. */
PRINTF_LIKE(3) int recording_fail(char *error, int code, const char *format, ...);

/* Appends to a text of RECORDING_ERROR_SIZE, after the separator unless the text is empty. */
PRINTF_LIKE(3) void recording_append(char *text, const char *separator, const char *format, ...);

PRINTF_LIKE(2)
void recording_warn(const struct recording_options *options, const char *format, ...);

/* Fills in `chosen`. What the user has to say first is appended to `questions`. */
MUST_CHECK int choose_columns(struct file_description *file,
			      const struct recording_options *options, char *questions,
			      char *error);

/* Appends such as `4 "Weg [mm]"`. */
void append_column(char *text, const char *separator, const struct file_description *file,
		   size_t index);

/* The option's unit, or else the column's, which may be NULL. */
const struct unit *unit_in_use(const struct file_column *column,
			       const struct recording_options *options);

void describe_table(const struct file_description *file, const struct recording_options *options,
		    char *text);
