/*
 * Finds the frames in a PRO-VIB's continuous stream, which has no checksum and may have no marks.
 * No I/O, no clock.
 *
 * The stream is cut into rounds of 0.1 s or more, and each is judged on its own: where do its
 * frames begin? Marks tell, or the pauses between frames, or the axis on which gravity pulls. A
 * lost or stray byte moves that place for all that follows. So a round's samples are given out only
 * if the rounds before and after it agree with it.
 */
#pragma once

#include "fieldbus/provib_frames.h"

#define PROVIB_MAX_FEED 1024
#define PROVIB_MAX_ROUND 16384
#define PROVIB_MAX_BLOCK_FRAMES ((PROVIB_MAX_ROUND + PROVIB_MAX_FEED) / PROVIB_PLAIN_STRIDE + 2)

/* Why samples were last withheld. */
enum provib_trouble {
	PROVIB_NO_BOUNDARY,   /* nothing shows where a frame begins */
	PROVIB_CONTRADICTION, /* the pauses and gravity disagree on it */
	PROVIB_OTHER_FRAMING, /* than the one that was stated */
	PROVIB_NOISE,         /* every axis spreads over the whole range */
	PROVIB_SLIP,          /* bytes were lost or added */
};

struct provib_arrival {
	uint64_t position; /* bytes so far */
	int64_t time_ns;
};

struct provib_round {
	size_t stride; /* 0: no verdict */
	size_t phase;  /* the position of each X, modulo the stride */
	struct provib_arrival promptest;
	struct provib_arrival end;
};

/* Set the first group, and leave the rest zero. */
struct provib_stream {
	enum provib_framing framing;
	double rate_hz;
	double least_gravity;        /* in counts; a smaller mean says nothing */
	double gravity[PROVIB_AXES]; /* its direction as a mean in counts, or zeros */
	bool follows_gravity;        /* learn that from the samples given out */

	enum provib_trouble trouble;
	double measured_rate_hz; /* over a second or so */
	unsigned int rate_measurements;

	/* The held round, the present one, and the read that comes as that ends. */
	uint8_t bytes[2 * PROVIB_MAX_ROUND + 3 * PROVIB_MAX_FEED + 2 * PROVIB_MARKED_STRIDE];
	size_t size;
	size_t spent; /* to be dropped, once the caller is done with them */
	size_t round_start;
	size_t judged_size;
	struct provib_arrival last;

	unsigned int pauses[PROVIB_PLAIN_STRIDE * PROVIB_MARKED_STRIDE]; /* by position */
	struct provib_arrival promptest[2];                              /* for each stride */
	struct provib_round held;
	unsigned int distrust; /* rounds that have yet to agree before the next is given out */
	struct provib_arrival given_out;
	bool has_gap;
	struct provib_arrival rate_start;
};

struct provib_block {
	struct provib_frames frames; /* valid until the next call */
	uint64_t lost_before;
};

/*
 * Takes the 1 to PROVIB_MAX_FEED bytes of one read. `follows_pause`: the line was idle before
 * them. True if it gives out a block.
 */
bool provib_stream_feed(struct provib_stream *stream, const uint8_t *bytes, size_t size,
			int64_t now_ns, bool follows_pause, struct provib_block *ret);

/* Judges the present round. False if it has to grow first. For provib_stream_feed(). */
bool provib_find_boundary(struct provib_stream *stream, struct provib_round *round);
