/* What we use of pan.c, which declares it only after including this. */

extern int readtrail;	/* this run is a replay */
extern int Nr_Trails;
extern unsigned char iterative;	/* pan -i: this run looks for the shortest trail */
extern long depth;
extern char *tprefix;
int q_len(int);

static int fs_channel(int track)
{
#define FS_CASE(number) case number: return now.track##number;
	switch (track) {
		FS_CHANNELS(FS_CASE)
	}
	return 0;
}

/* The message at a position of a track's channel, counted from the front. It stays there. */
FS_INLINE int fs_message(int track, int position)
{
	return qrecv(fs_channel(track), position, 0, 0);
}
