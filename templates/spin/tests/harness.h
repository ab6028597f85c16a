/* Stands in for pan.c, so that a test can lay out a state by hand and ask the model's headers about it.
 * The Rust test in src/render/tests/units.rs renders the tables, and lists the headers in model_headers.h.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fs_tables.h"

#define CHANNEL_FIELD(number) int track##number;
static struct {
	fs_floor floor;
	int phase;
	int item;
	int carriers;
	FS_CHANNELS(CHANNEL_FIELD)
} now;

/* A channel's number is its track's. */
static struct {
	int messages[FS_ITEMS];
	int length;
} channels[FS_TRACKS];

int readtrail;
int Nr_Trails;
unsigned char iterative;
long depth;
char *tprefix;
char *TrailFile;

#define Printf(...) ((void)0)
#define putrail() abort()

static int qrecv(int channel, int position, int field, int removes)
{
	return channels[channel].messages[position];
}

#include "model_headers.h"

#define EXPECT(found, expected) expect(found, expected, #found, __LINE__)

static int failures;

static void expect(long long found, long long expected, const char *expression, int line)
{
	if (found == expected)
		return;
	printf("line %d: %s is %lld, not %lld\n", line, expression, found, expected);
	failures++;
}

static void set_clock(fs_tick time)
{
	now.floor.clock = time;
	fs_read_floor();
}

/* Time 0, with all items outside. */
static void begin(void)
{
	memset(&now, 0, sizeof now);
	memset(channels, 0, sizeof channels);
#define NUMBER_CHANNEL(number) now.track##number = number;
	FS_CHANNELS(NUMBER_CHANNEL)
	now.carriers = FS_CARRIERS;
	fs_init();
	fs_place_items();
	fs_read_floor();
}

static int hop_into(int item, int track)
{
	FS_EACH_HOP(hop, now.floor.place[item])
		if (fs_hop[hop].track == track)
			return hop;
	abort();
}

/* At `time`, an item that is outside or at the front of its track goes on to another, or to FS_GOAL. */
static void move(fs_tick time, int item, int to)
{
	int from = now.floor.track[item];

	if (from != FS_OUTSIDE) {
		channels[from].length--;
		memmove(channels[from].messages, channels[from].messages + 1, channels[from].length * sizeof(int));
	}
	if (to != FS_GOAL) {
		channels[to].messages[channels[to].length] = item;
		channels[to].length++;
	}
	now.floor.clock = time;
	EXPECT(fs_book(item, to == FS_GOAL ? FS_FINISH : hop_into(item, to)), 1);
	fs_read_floor();
}
