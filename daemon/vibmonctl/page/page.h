/* The report of a recording: one HTML page that needs no other file, and has no script. */
#pragma once

#include <stdio.h>

#include "analyze/track.h"

/* The tracks are finished, and have pictures. `warnings` has a line for each. */
MUST_CHECK int page_save(const char *path, const struct track *tracks, size_t count,
			 const char *inferred, const char *warnings);

/* The parts of a channel's section. */
void write_findings(FILE *page, const struct track *track);
void write_evidence(FILE *page, const struct track *track);
void write_figures(FILE *page, const struct track *track);
void write_values(FILE *page, const struct track *track);

/* Small tags, which the notes under the values explain. */
void write_flags(FILE *page, uint32_t flags);

/* Such as "good": the class that colours a finding. */
const char *bearing_class(const struct track *track);
const char *zone_class(const struct track *track);
