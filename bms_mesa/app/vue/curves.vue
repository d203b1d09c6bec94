<template>
  <div class="bms-curves">
    <h2>Frequencies</h2>
    <canvas ref="frequencies" role="img" aria-label="Frequencies over time" class="bms-tall"></canvas>
    <h2 v-if="chart.cooperation">Cooperation <span class="bms-cooperation">{{ chart.cooperation.share.toFixed(4) }}</span></h2>
    <canvas v-show="chart.cooperation" ref="cooperation" role="img" aria-label="Cooperation over time"></canvas>
    <h2>Survivors</h2>
    <ol class="bms-survivors">
      <li v-for="entry in chart.survivors" :key="entry.label">
        <i :style="{ background: entry.color }"></i><span>{{ entry.label }}</span>
        <b>{{ entry.share &lt; 0.0001 ? entry.share.toExponential(0) : entry.share.toFixed(4) }}</b>
      </li>
    </ol>
    <h2 v-if="chart.own.length">State and shared variables</h2>
    <ol class="bms-survivors bms-own">
      <li v-for="entry in chart.own" :key="entry.label"><span>{{ entry.label }}</span><b>{{ entry.text }}</b></li>
    </ol>
  </div>
</template>

<script>
module.exports = {
  computed: { chart() { return JSON.parse(this.encoded); } },
  watch: { encoded() { this.$nextTick(this.draw); } },
  mounted() {
    this.observer = new ResizeObserver(() => this.draw());
    this.observer.observe(this.$refs.frequencies);
  },
  destroyed() { this.observer.disconnect(); },
  methods: {
    draw() {
      const { curves, cooperation } = this.chart;
      const highest = Math.max(...curves.map((curve) => Math.max(...curve.values)));
      this.plot(this.$refs.frequencies, curves, Math.min(1, Math.ceil(highest / 2000 + 0.05) / 5));
      if (cooperation) this.plot(this.$refs.cooperation, [{ values: cooperation.values, color: "#555" }], 1);
    },
    // The least of 1, 2 and 5 times a power of ten that is at least `span`.
    round(span) {
      const power = 10 ** Math.floor(Math.log10(span));
      return [1, 2, 5, 10].map((factor) => factor * power).find((tick) => tick >= span - 1e-9);
    },
    plot(canvas, curves, top) {
      const width = canvas.clientWidth, height = canvas.clientHeight, scale = devicePixelRatio;
      if (!width) return;
      const pixels = [Math.round(width * scale), Math.round(height * scale)];
      if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
      const pen = canvas.getContext("2d"), steps = this.chart.steps;
      const last = Math.max(10, steps[steps.length - 1]);
      const left = 32, right = width - 62, ceiling = 8, floor = height - 20;
      const x = (step) => left + ((right - left) * step) / last;
      const y = (share) => floor - ((floor - ceiling) * share) / top;
      pen.setTransform(scale, 0, 0, scale, 0, 0);
      pen.clearRect(0, 0, width, height);
      Object.assign(pen, { font: "12px sans-serif", textBaseline: "middle", lineJoin: "bevel" });

      const rise = this.round((top * 30) / (floor - ceiling)), run = this.round((last * 70) / (right - left));
      pen.textAlign = "right";
      for (let share = 0; share <= top + 1e-9; share += rise) {
        pen.fillStyle = "#8884";
        pen.fillRect(left, Math.round(y(share)), right - left, 1);
        pen.fillStyle = "#777";
        pen.fillText(Number(share.toFixed(2)), left - 5, y(share));
      }
      pen.textAlign = "center";
      for (let step = 0; step <= last; step += Math.max(1, run)) {
        pen.fillText(step.toLocaleString("en-US"), x(step), floor + 12);
      }
      pen.textAlign = "left";
      pen.fillText("step", right + 30, floor + 12);

      for (const { values, color, label } of curves) {
        Object.assign(pen, { strokeStyle: color, fillStyle: color, lineWidth: label ? 2 : 1 });
        pen.beginPath();
        values.forEach((value, i) => pen.lineTo(x(steps[i]), y(value / 1e4)));
        pen.stroke();
        pen.fillRect(x(steps[steps.length - 1]) - 1.5, y(values[values.length - 1] / 1e4) - 1.5, 3, 3);
      }
      // The curves come lowest first. Each label sits at its curve's end, or above the one before.
      const labelled = curves.filter((curve) => curve.label);
      let below = floor + 8;
      labelled.forEach(({ values, ink, label }, i) => {
        const highest = ceiling + 12 * (labelled.length - 1 - i);
        below = Math.max(highest, Math.min(below - 12, y(values[values.length - 1] / 1e4)));
        pen.fillStyle = ink;
        pen.fillText(label, right + 6, below);
      });
    },
  },
};
</script>

<style id="bms-curves">
.bms-curves h2 { font-size: 14px; font-weight: 600; margin: 0; }
.bms-curves h2 span { font-weight: 400; margin-left: 6px; }
.bms-curves canvas { display: block; width: 100%; height: 100px; }
.bms-curves canvas.bms-tall { height: var(--bms-chart, 230px); }
.bms-curves .bms-survivors { columns: 240px; column-gap: 20px; padding: 0; font-size: 13px; font-variant-numeric: tabular-nums; }
.bms-survivors li { display: flex; align-items: center; gap: 6px; break-inside: avoid; }
.bms-survivors i { flex: none; width: 11px; height: 11px; }
.bms-survivors span { flex: 1; white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
.bms-survivors b { font-weight: 500; }
</style>
