// One app that has registered with Now Playing, and the reading of it.
#pragma once
#include "frameworks.h"
#include "round.h"

typedef struct {
  int pid; // 0 for a free slot
  CFTypeRef client;
  bool listed, elected;
  // The newest `read` request that the next reading answers, and the one that the running reading does.
  int64_t wanted_ticket, ticket;

  Round round;
  // The calls that speak of "the" player are older and surer than those that take a path, but only reach the elected.
  bool by_path, path_is_silent, election_moved;
  uint32_t state;
  CFTypeRef info, cover, commands, sent_cover;
} Player;

#define MOST_PLAYERS 128
extern Player players[MOST_PLAYERS];
#define EACH_SLOT(player) for (Player *player = players; player < players + MOST_PLAYERS; player++)

// NULL if there is none.
Player *find_player(int pid);

bool can_read_by_path(void);
// Reads the player and writes its line, within a deadline. A player that hangs delays no other.
void read_player(Player *player, int64_t ticket);
void forget_player(Player *player);
