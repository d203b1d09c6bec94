<!-- For squares the canvas has a pixel for each cell, and the browser scales it without smoothing. -->
<template>
  <div class="bms-lattice">
    <canvas
      ref="canvas" role="img" aria-label="The population"
      :class="{ 'bms-painting': painting, 'bms-smooth': smooth }"
      @pointerdown="press" @pointermove="move" @pointerup="release" @pointercancel="release"
    ></canvas>
    <div class="bms-cell">{{ caption }}</div>
    <div class="bms-legend">
      <span v-for="entry in legend" :key="entry.label">
        <i :style="{ background: entry.color }"></i>{{ entry.label }}
      </span>
    </div>
  </div>
</template>

<script>
module.exports = {
  watch: { picture: "draw" },
  mounted() { this.path = []; this.asked = this.drawn = 0; this.draw(); },
  destroyed() { clearTimeout(this.timer); },
  methods: {
    draw() {
      // Decoded from bytes: as an <img>, every frame would stay in the browser's image cache.
      const text = atob(this.picture.split(",")[1]), bytes = new Uint8Array(text.length);
      for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
      const number = ++this.asked;
      createImageBitmap(new Blob([bytes])).then((image) => {
        const canvas = this.$refs.canvas;
        if (canvas && number > this.drawn) {
          if (canvas.width !== image.width || canvas.height !== image.height) {
            [canvas.width, canvas.height] = [image.width, image.height];
            canvas.style.setProperty("--bms-width", Math.min(1, image.width / image.height));
          }
          canvas.getContext("2d").drawImage(image, 0, 0);
          this.drawn = number;
          canvas.dataset.frames = Number(canvas.dataset.frames || 0) + 1;
        }
        image.close();
      });
    },
    press(event) {
      this.down = this.painting && event.button === 0;
      if (this.down) event.target.setPointerCapture(event.pointerId);
      this.path = [];
      this.move(event);
    },
    move(event) {
      const canvas = this.$refs.canvas, box = canvas.getBoundingClientRect();
      const at = (share, pixels) => Math.max(0, Math.min(pixels - 1, Math.floor(share * pixels)));
      this.cell = [
        at((event.clientY - box.top) / box.height, canvas.height),
        at((event.clientX - box.left) / box.width, canvas.width),
      ];
      if (this.down) this.path.push(this.cell);
      // Sent at a pace that the server keeps up with, which is slower for a large lattice.
      if (!this.timer) this.timer = setTimeout(this.send, 40 + canvas.width / 8);
    },
    release() {
      if (this.down) this.send();
      this.down = false;
      this.path = [];
    },
    send() {
      clearTimeout(this.timer);
      this.timer = null;
      if (this.path.length) this.stroke(this.path);
      this.path = this.path.slice(-1);
      this.point(this.cell);
    },
  },
};
</script>

<style id="bms-lattice">
.bms-lattice { max-width: 100%; }
.bms-lattice canvas { display: block; width: calc(min(100%, var(--bms-side, 380px)) * var(--bms-width, 1)); image-rendering: pixelated; outline: 1px solid #999; cursor: crosshair; }
.bms-lattice canvas.bms-smooth { image-rendering: auto; outline: none; }
.bms-lattice canvas.bms-painting { cursor: cell; touch-action: none; }
.bms-cell { font-size: 14px; margin: 6px 0 4px; min-height: 21px; font-variant-numeric: tabular-nums; }
.bms-legend { display: flex; flex-wrap: wrap; gap: 1px 12px; font-size: 12px; }
.bms-legend i { display: inline-block; width: 11px; height: 11px; margin-right: 4px; vertical-align: -1px; }
</style>
