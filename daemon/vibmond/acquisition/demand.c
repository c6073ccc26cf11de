/* What an output of the configuration asks of a source's device. No lock, so any thread may look.
 */
#include "acquisition/private.h"

#define VOUCH_FOR_NS (2 * NS_PER_S)

void source_set_driven(struct source *source, bool is_driven)
{
	source->is_driven = is_driven;
	if (!is_driven)
		source->demand = NAN;
}

void source_set_demand(struct source *source, float demand)
{
	source->demand = demand;
}

void source_vouch_for_demand(struct source *source, int64_t now_ns)
{
	source->demand_expires_ns = now_ns + VOUCH_FOR_NS;
}

bool source_is_driven(struct source *source)
{
	return source->is_driven;
}

double source_demand(struct source *source)
{
	return monotonic_ns() < source->demand_expires_ns ? source->demand : NAN;
}
