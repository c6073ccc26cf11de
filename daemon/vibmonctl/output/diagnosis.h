/* A bearing's verdict and its evidence, from the daemon or from a recording. */
#pragma once

#include <vibmon.h>

#include "output/format.h"
#include "output/json.h"
#include "output/terminal.h"

/* Such as "outer race damaged" or "no verdict: the machine stands still". */
struct phrase diagnosis_sentence(const struct vibmon_diagnosis *diagnosis);

/* Bad for a fault, good for a bearing that shows none, and doubtful without a verdict. */
enum style diagnosis_style(const struct vibmon_diagnosis *diagnosis);

/* Such as "outer race". */
const char *fault_part_name(uint32_t fault);

/* The sentence, a table of the faults and one of the lines. */
void diagnosis_print(const struct vibmon_diagnosis *diagnosis);
