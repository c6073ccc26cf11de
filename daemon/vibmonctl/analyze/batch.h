/* Takes the command's files through their channels, one file after the other. */
#pragma once

#include "analyze/plan.h"

/* A bad file does not stop the others, but makes the exit status 1. */
MUST_CHECK int analyze_files(const struct plan *plan);
