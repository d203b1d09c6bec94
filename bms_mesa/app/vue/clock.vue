<!-- Asks the server for the next frame once the last has arrived, so that requests never pile up
     and a closed tab asks for nothing. -->
<template>
  <div>
    <div class="bms-step">Step {{ step.toLocaleString("en-US") }}</div>
    <div v-if="compiling" class="bms-compiling" role="status">Compiling. A new setting may have to wait some seconds, once.</div>
  </div>
</template>

<script>
module.exports = {
  watch: { playing: "ask", ticks: "ask" },
  mounted() { this.askedAt = 0; this.ask(); },
  destroyed() { clearTimeout(this.timer); },
  methods: {
    ask() {
      clearTimeout(this.timer);
      if (!this.playing) return;
      const wait = this.askedAt + Math.max(this.pause, 16) - performance.now();
      this.timer = setTimeout(() => {
        this.askedAt = performance.now();
        this.tick(this.ticks);
      }, Math.max(wait, 0));
    },
  },
};
</script>
