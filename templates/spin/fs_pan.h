/* What we use of pan.c, which declares it only after including this. */

extern int readtrail, Nr_Trails;
extern unsigned char iterative;
extern long depth;
extern double memlim;
extern char *tprefix;
int q_len(int);

/* The mtype of `phase`. Spin numbers its names from the last. */
enum { Cut = 1, Done, Idle, Moving, Starting };
