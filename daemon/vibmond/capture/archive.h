/* The folder of captures, and the thread that writes them and keeps to the quota. */
#pragma once

#include "capture/capture.h"
#include "warnings.h"

struct archive;

/* `folder` must outlive it. */
MUST_CHECK int archive_new(const char *folder, struct archive **ret);

/* Waits for the captures that are still to be written. */
void archive_free(struct archive *archive);

/* Takes the capture over. */
void archive_add(struct archive *archive, struct capture *capture);

/* Of the captures that wait in memory. */
size_t archive_waiting_bytes(struct archive *archive);

/* Sets or clears the warning if a write has ended since the last call. */
void archive_report(struct archive *archive, struct warnings *warnings);

/* Writes one capture, after removing as many old ones as it takes. */
MUST_CHECK int archive_write(const char *folder, const struct capture *capture,
			     char error[VIBMON_TEXT_SIZE]);
