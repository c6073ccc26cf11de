/*
 * lib/segment/ring.h and freshness.h under C11's release and acquire, for Spin. Each memory order
 * is a macro, which test_model.py takes from the C source.
 *
 * There is one writer, and readers never write. So the writer's stores form one sequence, and all
 * that a reader is sure to see is a start of it. A load may return any store to its word, unless a
 * later one to that word lies in this start or was loaded before. The writer runs to its end
 * first: that offers every load all that any interleaving could.
 */
#define relaxed 0
#define acquire 1
#define release 2
#define acq_rel 3
#define seq_cst 3

#define SLOTS 2
#define WORDS 2
#define RECORDS 5 /* after record 0, with which the ring starts; the writer laps it twice */

#define NEWEST 0
#define FRESH_UNTIL 1
#define LOCK(number) (2 + ((number) % SLOTS) * (1 + WORDS))
#define WORD(number, index) (LOCK(number) + 1 + (index))
#define PLACES (2 + SLOTS * (1 + WORDS))

/* Stores count from 1. Store 0 stands for the zeros that each word has at first. */
#define STORES (RECORDS * (WORDS + 4))
hidden byte place_of[STORES + 1];
hidden byte value_of[STORES + 1];
hidden byte released_by[STORES + 1]; /* the start that a reader acquires from this store */
byte stores;
byte fenced; /* the stores before the writer's last release fence */

byte visible;            /* the start that the reader is sure to see */
byte acquirable;         /* the start that its next acquire fence makes visible */
byte last_loaded[PLACES];
byte chosen;
byte at;

inline store(place, value, order)
{
	stores++;
	place_of[stores] = place;
	value_of[stores] = value;
	released_by[stores] = ((order & release) -> stores : fenced)
}

inline writer_fence(order)
{
	fenced = ((order & release) -> stores : fenced)
}

inline load(place, result, order)
{
	atomic {
		chosen = last_loaded[place];
		for (at : last_loaded[place] + 1 .. stores) {
			if
			:: place_of[at] == place -> chosen = at
			:: place_of[at] != place || at > visible
			fi
		}
		result = value_of[chosen];
		last_loaded[place] = chosen;
		acquirable = (released_by[chosen] > acquirable -> released_by[chosen] : acquirable);
		visible = ((order & acquire) && released_by[chosen] > visible ->
			   released_by[chosen] : visible);
		chosen = 0
	}
}

inline reader_fence(order)
{
	visible = ((order & acquire) -> acquirable : visible)
}

byte number;
byte word;

/* Each word of a record holds its number, and so does the deadline that vouches for it. */
inline write_record()
{
	store(LOCK(number), 2 * number - 1, WRITE_BEGIN_LOCK);
	writer_fence(WRITE_BEGIN_FENCE);
	for (word : 0 .. WORDS - 1) {
		store(WORD(number, word), number, WRITE_WORD)
	}
	store(LOCK(number), 2 * number, WRITE_END_LOCK);
	store(NEWEST, number, WRITE_END_NEWEST);
	store(FRESH_UNTIL, number, WRITE_DEADLINE)
}

byte lock;
byte copy[WORDS];
byte vouched_for;
bool is_torn, failed_unlapped, is_older_than_vouched_for;

/* It has succeeded if `lock` is 2 * number afterwards. */
inline read_record()
{
	load(LOCK(number), lock, READ_BEGIN_LOCK);
	if
	:: lock == 2 * number ->
		for (word : 0 .. WORDS - 1) {
			load(WORD(number, word), copy[word], READ_WORD)
		}
		reader_fence(READ_END_FENCE);
		load(LOCK(number), lock, READ_END_LOCK)
	:: else
	fi;
	for (word : 0 .. WORDS - 1) {
		is_torn = lock == 2 * number && copy[word] != number;
		assert(!is_torn)
	}
}

inline read_newest()
{
	load(FRESH_UNTIL, vouched_for, READ_DEADLINE);
	load(NEWEST, number, READ_NEWEST);
	is_older_than_vouched_for = number < vouched_for;
	assert(!is_older_than_vouched_for);
	read_record();
	failed_unlapped = lock < 2 * number;
	assert(!failed_unlapped)
}

init
{
	atomic {
		for (number : 1 .. RECORDS) {
			write_record()
		}
	}
	if
	:: read_newest()
	:: select (number : 0 .. RECORDS); read_record()
	fi
}
