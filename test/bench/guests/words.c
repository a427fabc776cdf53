/* Something for 2.9BSD to compile: it makes up words, counts them in a hash table, and ranks them. */
#define NULL 0
#define BUCKETS 61
#define LONGEST 4
#define MOST_WORDS 400

struct word {
	char text[LONGEST + 1];
	int count;
	struct word *next;
};

struct word pool[MOST_WORDS], *buckets[BUCKETS], *ranked[MOST_WORDS];
int used;
long seed = 1;

draw(limit)
{
	seed = (seed * 75 + 74) % 65537L;
	return seed % limit;
}

invent(text)
register char *text;
{
	register int length = 1 + draw(LONGEST);

	while (length-- > 0)
		*text++ = length & 1 ? "ptk"[draw(3)] : "aiu"[draw(3)];
	*text = 0;
}

hash(text)
register char *text;
{
	register unsigned sum = 0;

	while (*text)
		sum = (sum << 3) + *text++;
	return sum % BUCKETS;
}

struct word *
find(text)
char *text;
{
	register struct word **bucket = &buckets[hash(text)], *word;

	for (word = *bucket; word != NULL; word = word->next)
		if (strcmp(word->text, text) == 0)
			return word;
	word = &pool[used];
	ranked[used++] = word;
	strcpy(word->text, text);
	word->next = *bucket;
	return *bucket = word;
}

before(a, b)
register struct word *a, *b;
{
	if (a->count != b->count)
		return a->count > b->count;
	return strcmp(a->text, b->text) < 0;
}

rank(low, high)
{
	register int at, last;
	struct word *held;

	if (low >= high)
		return;
	for (last = low, at = low + 1; at <= high; at++)
		if (before(ranked[at], ranked[low])) {
			held = ranked[++last];
			ranked[last] = ranked[at];
			ranked[at] = held;
		}
	held = ranked[low];
	ranked[low] = ranked[last];
	ranked[last] = held;
	rank(low, last - 1);
	rank(last + 1, high);
}

main()
{
	char text[LONGEST + 1];
	register int n;

	for (n = 0; n < 1000; n++) {
		invent(text);
		find(text)->count++;
	}
	rank(0, used - 1);
	printf("%d words, commonest %s %d\n", used, ranked[0]->text, ranked[0]->count);
	return 0;
}
