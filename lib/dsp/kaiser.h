/* Filters by Kaiser's window method. Times are in samples, frequencies in cycles per sample. */
#pragma once

/* How far to either side a filter reaches whose gain falls from 1 to -90 dB over `transition`. */
double kaiser_reach(double transition);

/* 1 at time 0, and 0 from `reach` on. */
double kaiser_window(double time, double reach);

/* The impulse response of the ideal low-pass. */
double ideal_lowpass(double time, double cutoff);
