"""The plain path: any population, game and rule, cell by cell along lists of neighbors.

    driver, contests    call the hook `take_step` and count what comes of it
      scheduled         what a user's schedule can ask for
      rounds, turns     a step under either timing; they call hooks to imitate
        definitions     imitation by a rule's own function, built in or the user's
        shortcuts/      the same bits in less time, for some built-in rules
      payoffs, counts   scores, from counts that each change keeps up to date

`assembly` says what stands for each hook in a setting, and `world` has all the data.
"""
