"""Override one stage of the agent: conformists copy the most common strategy around them."""

from collections import Counter

import bms_mesa as bms


class Conformist(bms.BMSAgent):
    def imitate(self) -> None:
        """One time in five, follow the crowd instead of the best scorer."""
        if self.random.random() < 0.2:
            crowd = Counter(neighbor.strategy for neighbor in self.neighbors)
            self.next_strategy = crowd.most_common(1)[0][0]
        else:
            super().imitate()


if __name__ == "__main__":
    for agent_class in (bms.BMSAgent, Conformist):
        model = bms.BMSModel(size=30, noise=0.1, run_seed=1, agent_class=agent_class)
        for _ in range(50):
            model.step()
        last = model.datacollector.get_model_vars_dataframe().iloc[-1]
        print(f"{agent_class.__name__}: cooperation {last['cooperation']:.3f}")
