// A round is a few questions put to MediaRemote side by side, under one deadline.
//
// An answer may come late or never. So callbacks hold the round's serial, and an answer to a round that has ended is
// dropped. One round runs at a time; what is asked for meanwhile becomes a single further round.
#pragma once
#include "system.h"

typedef struct {
  uint64_t serial;  // 0 between rounds
  unsigned missing; // a bit for each question without an answer
  unsigned late;    // the questions that the last round ended without, and that have not been answered since
  bool again;
  // Answers that are slow but do come must not all be dropped, so the round after one gets a longer deadline.
  bool patient, overran;
} Round;

// Returns the new serial, or 0 if a round is running. `on_deadline` must end the round, which is static.
uint64_t begin_round(Round *round, unsigned questions, void (*on_deadline)(Round *round));
// Notes an answer. False if its round is over.
bool accept_answer(Round *round, uint64_t serial, unsigned question);
// An `optional` question that went unanswered last time is not waited for again.
bool is_complete(const Round *round, unsigned optional);
// True if another round was asked for meanwhile.
bool end_round(Round *round);
