// The workloads of team/rules.ts under GCC's transactional memory, behind the protocol of team/main.ts.
// Arguments: WORKLOAD THREADS.
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

// For what reads only constants: its reads need no barrier.
#define PURE __attribute__((transaction_pure))
// A transaction may start again, like a longjmp, which the variables of a loop around it must not see.
#define OPERATION static __attribute__((noinline)) int
#define CHUNK 1024

typedef struct {
  _Alignas(64) uint32_t ticket;
  long added, seen, operations;
  pthread_t thread;
} Tally;

typedef struct {
  const char *name;
  int size, updates_one_in;
  void (*build)(void);
  int (*look_up)(uint32_t), (*update)(uint32_t), (*value_at)(int);
} Workload;

static uint32_t next(uint32_t ticket) {
  ticket ^= ticket << 13;
  ticket ^= ticket >> 17;
  return ticket ^ (ticket << 5);
}

static int below(uint32_t bits, int limit) { return ((bits >> 16) * limit) >> 16; }

// ---- bank

enum { ACCOUNTS = 1024 };
static int balances[ACCOUNTS];

static void bank_build(void) {
  for (int account = 0; account < ACCOUNTS; account++) balances[account] = 1000;
}

OPERATION bank_update(uint32_t ticket) {
  int from = ticket & 1023, to = (ticket >> 10) & 1023, amount = 1 + (ticket >> 28);
  __transaction_atomic {
    if (balances[from] >= amount) {
      balances[from] -= amount;
      balances[to] += amount;
    }
  }
  return 0;
}

static int bank_value(int account) { return balances[account]; }

// ---- tree

enum { TREE_KEYS = 16384 };
typedef struct Item {
  int key, orders, units;
  struct Item *left, *right;
} Item;
static Item items[TREE_KEYS];

static Item *grow(int low, int end) {
  static uint32_t ticket = 1, used;
  if (low == end) return NULL;
  Item *item = &items[used++];
  item->key = low + below(ticket = next(ticket), end - low);
  item->left = grow(low, item->key);
  item->right = grow(item->key + 1, end);
  return item;
}

static void tree_build(void) { grow(0, TREE_KEYS); }

static inline Item *find_item(int key) {
  Item *item = items;
  while (item->key != key) item = key < item->key ? item->left : item->right;
  return item;
}

OPERATION tree_look_up(uint32_t ticket) {
  __transaction_atomic {
    Item *item = find_item(ticket % TREE_KEYS);
    return item->orders + item->units;
  }
}

OPERATION tree_update(uint32_t ticket) {
  int units = 1 + ((ticket >> 14) & 3);
  __transaction_atomic {
    Item *item = find_item(ticket % TREE_KEYS);
    item->orders++;
    item->units += units;
  }
  return 1 + units;
}

static int tree_value(int key) { return tree_look_up(key); }

// ---- probes

enum { SEGMENTS = 32, SEGMENT_CELLS = 128, TABLE_KEYS = SEGMENTS * (SEGMENT_CELLS - 1), EMPTY = -1 };
static int cells[SEGMENTS * SEGMENT_CELLS];

static int key_of(uint32_t ticket, int turn) { return below(ticket * (2 * turn + 1) * 0x85ebca6bu, TABLE_KEYS); }
static int home_of(uint32_t key) { return key % SEGMENTS * SEGMENT_CELLS + (key * (key + 1) * 0x9e3779b1u >> 25); }
static int after(int cell) { return (cell & -SEGMENT_CELLS) | ((cell + 1) & (SEGMENT_CELLS - 1)); }
static int distance(int from, int to) { return (to - from) & (SEGMENT_CELLS - 1); }

static inline int find_cell(int key) {
  int cell = home_of(key);
  while (cells[cell] != key && cells[cell] != EMPTY) cell = after(cell);
  return cell;
}

static inline int put(int key, int is_wanted) {
  int gap = find_cell(key);
  if ((cells[gap] == key) == is_wanted) return 0;
  if (is_wanted) return cells[gap] = key, 1;
  for (int cell = after(gap); cells[cell] != EMPTY; cell = after(cell)) {
    if (distance(home_of(cells[cell]), cell) < distance(gap, cell)) continue;
    cells[gap] = cells[cell];
    gap = cell;
  }
  return cells[gap] = EMPTY, -1;
}

static int probes_value(int key) { return cells[find_cell(key)] == key; }

static void probes_build(void) {
  memset(cells, EMPTY, sizeof cells);
  for (int key = 0; key < TABLE_KEYS; key++) put(key, ((key >> 5) & 3) != 0);
}

OPERATION probes_look_up(uint32_t ticket) {
  __transaction_atomic {
    int found = 0;
    for (int turn = 0; turn < 8; turn++) found += probes_value(key_of(ticket, turn));
    return found;
  }
}

OPERATION probes_update(uint32_t ticket) {
  __transaction_atomic {
    int growth = 0;
    for (int turn = 0; turn < 2; turn++) growth += put(key_of(ticket, turn), ((ticket >> 2 * turn) & 3) != 0);
    return growth;
  }
}

// ---- map

enum { NAMES = 10000, MAP_CELLS = 1 << 15 };
typedef struct {
  uint32_t hash;
  int count;
  const char *name;
} Entry;
static Entry entries[MAP_CELLS];
static char names[NAMES][16];

PURE static uint32_t hash_of(const char *name) {
  uint32_t hash = 0x811c9dc5;
  while (*name) hash = (hash ^ *name++) * 0x01000193;
  return hash;
}

PURE static int is_same(const char *first, const char *second) { return strcmp(first, second) == 0; }

static inline Entry *find_entry(const char *name, uint32_t hash) {
  for (uint32_t probe = hash >> 17;; probe++) {
    Entry *entry = &entries[probe % MAP_CELLS];
    if (!entry->name || (entry->hash == hash && is_same(entry->name, name))) return entry;
  }
}

static void map_build(void) {
  for (int index = 0; index < NAMES; index++) {
    sprintf(names[index], "user:%d", 100000 + index);
    uint32_t hash = hash_of(names[index]);
    *find_entry(names[index], hash) = (Entry){hash, 0, strdup(names[index])};
  }
}

OPERATION map_value(int index) {
  uint32_t hash = hash_of(names[index]);
  __transaction_atomic { return find_entry(names[index], hash)->count; }
}

static int map_look_up(uint32_t ticket) { return map_value(below(ticket << 16, NAMES)); }

OPERATION map_update(uint32_t ticket) {
  const char *name = names[below(ticket << 16, NAMES)];
  uint32_t hash = hash_of(name);
  __transaction_atomic { find_entry(name, hash)->count++; }
  return 1;
}

// ---- the team

static const Workload workloads[] = {
    {"bank", ACCOUNTS, 1, bank_build, NULL, bank_update, bank_value},
    {"tree", TREE_KEYS, 10, tree_build, tree_look_up, tree_update, tree_value},
    {"probes", TABLE_KEYS, 5, probes_build, probes_look_up, probes_update, probes_value},
    {"map", NAMES, 10, map_build, map_look_up, map_update, map_value},
};
static const Workload *workload;
static double deadline;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return 1e3 * time.tv_sec + time.tv_nsec / 1e6;
}

static void run(Tally *tally, int count) {
  for (int done = 0; done < count; done++) {
    uint32_t ticket = tally->ticket = next(tally->ticket);
    if (below(ticket, workload->updates_one_in) == 0) tally->added += workload->update(ticket);
    else tally->seen += workload->look_up(ticket);
  }
}

static void *run_chunks(void *own) {
  Tally *tally = own;
  tally->operations = 0;
  do {
    run(tally, CHUNK);
    tally->operations += CHUNK;
  } while (now() < deadline);
  return NULL;
}

/** The sum of the values, each times a weight from 1 to `weights`. */
static long total;
static void *add_up(void *weights) {
  total = 0;
  for (int index = 0; index < workload->size; index++) total += workload->value_at(index) * (1 + index % (long)weights);
  return NULL;
}

static int trial_length;
static void *run_trial(void *tally) { return run(tally, trial_length), NULL; }

// libitm has a faster method while only one live thread has run a transaction, so the main thread runs none.
static void on_a_thread(void *(*work)(void *), void *argument) {
  pthread_t thread;
  if (pthread_create(&thread, NULL, work, argument) != 0) abort();
  pthread_join(thread, NULL);
}

static long weighted_total(long weights) { return on_a_thread(add_up, (void *)weights), total; }

int main(int count, char **arguments) {
  for (int index = 0; count == 3 && index < 4; index++)
    if (strcmp(arguments[1], workloads[index].name) == 0) workload = &workloads[index];
  int threads = workload ? atoi(arguments[2]) : 0;
  if (threads < 1) return fputs("Arguments: bank|tree|probes|map THREADS\n", stderr), 1;

  Tally tallies[threads];
  for (int index = 0; index < threads; index++) tallies[index] = (Tally){.ticket = (index + 1) * 0x9e3779b1u};
  workload->build();
  const long opening_total = weighted_total(1);

  for (char line[64]; fgets(line, sizeof line, stdin); fflush(stdout)) {
    double length, start = now();
    long sum = 0;
    if (sscanf(line, "trial %d", &trial_length) == 1) {
      on_a_thread(run_trial, tallies);
      printf("{\"seen\":%ld,\"digest\":%ld}\n", tallies[0].seen, weighted_total(251));
    } else if (sscanf(line, "run %lf", &length) == 1) {
      deadline = start + length;
      for (Tally *own = tallies; own < tallies + threads; own++)
        if (pthread_create(&own->thread, NULL, run_chunks, own) != 0) abort();
      for (Tally *own = tallies; own < tallies + threads; own++) pthread_join(own->thread, NULL), sum += own->operations;
      printf("{\"operations\":%ld,\"milliseconds\":%f}\n", sum, now() - start);
    } else {
      for (int index = 0; index < threads; index++) sum += tallies[index].added;
      printf("{\"expected\":%ld,\"found\":%ld}\n", opening_total + sum, weighted_total(1));
    }
  }
}
