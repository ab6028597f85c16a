/* What we use of pan.c, which declares it only after including this. */

extern int readtrail, Nr_Trails;
extern unsigned char iterative;
extern long depth;
extern char *tprefix;
int q_len(int);

static int fs_channel(int track)
{
#define FS_CASE(n) case n: return now.track##n;
	switch (track) { FS_CHANNELS(FS_CASE) }
	return 0;
}
