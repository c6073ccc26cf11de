/* Values by kind and key. It looks inside neither, so kinds that it does not know pass through. */
#pragma once

#include "base/macros.h"
#include "state/bytes.h"

/* Room for the longest name, unit and list of edges. */
#define KEY_ROOM 512

/* A number is never used again for anything else. */
enum record_kind {
	RECORD_EXTREMES = 1,
	RECORD_HISTOGRAM = 2,
	RECORD_REFERENCES = 3,
	RECORD_LATCH = 4,
	RECORD_BASELINE = 5,
	RECORD_ALARM_EVENTS = 6,
};

struct records {
	void *tree;
	size_t encoded_size;
};

void records_clear(struct records *records);

/* Without such a record the reader is overrun from the start. It is valid until the next put. */
struct reader records_get(const struct records *records, enum record_kind kind,
			  const struct writer *key);
MUST_CHECK int records_put(struct records *records, enum record_kind kind, const struct writer *key,
			   const struct writer *value);

/* Writes `encoded_size` bytes. */
void records_encode(const struct records *records, struct writer *writer);

/* -EBADMSG: a record is cut short. */
MUST_CHECK int records_decode(struct records *records, const void *bytes, size_t size);
