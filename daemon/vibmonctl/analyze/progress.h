/* A progress bar on standard error, if that is a terminal and the work takes a while. */
#pragma once

/* Cheap enough to call for every block. */
void progress_show(const char *activity, double fraction);

/* Removes the bar, which anything that prints has to do first. */
void progress_hide(void);
