#pragma once

#include "source/iio/board.h"

/*
 * Makes the source's remark the weightiest thing that is amiss, or clears it. `wires` has a state
 * for each input, and `deviant_hz` is a rate meter's.
 */
void board_remark(const struct board *board, const enum wire_state *wires, double deviant_hz);
