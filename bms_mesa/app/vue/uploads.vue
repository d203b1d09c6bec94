<template>
  <div class="bms-uploads">
    <span>Upload</span>
    <label v-for="kind in ['graph', 'matrix', 'start']" :key="kind">
      a {{ kind }}<input type="file" :aria-label="'Upload a ' + kind" @change="chosen(kind, $event)" />
    </label>
    <input
      v-if="message.includes('legend')" v-model="legend" class="bms-legend-text"
      aria-label="Legend" placeholder="Legend, like 0=D,1=C; then upload again"
    />
    <div v-if="graph" class="bms-reading">
      <select v-model="how.format" aria-label="Format" @change="send(graph)">
        <option value="">any format</option>
        <option v-for="name in formats" :key="name">{{ name }}</option>
      </select>
      <select v-model="how.header" aria-label="Header" @change="send(graph)">
        <option value="">any header</option>
        <option value="true">header</option>
        <option value="false">no header</option>
      </select>
      <input v-model.trim="how.columns" aria-label="Columns" placeholder="columns, like 1,2" @change="send(graph)" />
    </div>
    <div v-if="graph" class="bms-reading">
      <select v-model="how.directed" aria-label="Direction" @change="send(graph)">
        <option value="">any direction</option>
        <option value="true">arrows</option>
        <option value="false">two-way links</option>
      </select>
      <input v-model.trim="how.weight" aria-label="Weight" placeholder="column of the weights" @change="send(graph)" />
    </div>
    <p v-if="message" :class="{ 'bms-failed': failed }" role="status">{{ message }}</p>
  </div>
</template>

<script>
module.exports = {
  data: () => ({ graph: null, how: { format: "", columns: "", header: "", weight: "", directed: "" } }),
  methods: {
    send(sent) {
      const { format, columns, header, weight, directed } = this.how;
      this.upload([...sent, this.legend, format, columns, header, weight, directed]);
    },
    chosen(kind, event) {
      const file = event.target.files[0], reader = new FileReader();
      if (!file) return;
      if (file.size > 8e6) {
        [this.message, this.failed] = [`${file.name} is over 8 MB. Use bms run for it.`, true];
      } else {
        reader.onload = () => {
          const sent = [kind, file.name, reader.result.split("base64,")[1] || ""];
          this.graph = kind === "graph" ? sent : null; // kept, to be read again in another way
          this.how = { format: "", columns: "", header: "", weight: "", directed: "" };
          this.send(sent);
        };
        reader.readAsDataURL(file);
      }
      event.target.value = ""; // so that the same file can be chosen again
    },
  },
};
</script>

<style id="bms-uploads">
.bms-uploads { margin-top: 14px; font-size: 13px; color: #555; }
.bms-uploads label { position: relative; margin-left: 6px; padding: 3px 8px; border: 1px solid #bbb; border-radius: 4px; color: #222; cursor: pointer; }
.bms-uploads label:focus-within { outline: 2px solid #0072b2; }
.bms-uploads label input { position: absolute; width: 1px; height: 1px; opacity: 0; }
.bms-uploads p { margin: 8px 0 0; overflow-wrap: anywhere; }
.bms-uploads .bms-failed { color: #c00000; }
.bms-reading { display: flex; gap: 8px; margin-top: 12px; }
.bms-reading > * { flex: 1; min-width: 0; border-bottom: 1px solid #999; appearance: auto; }
.bms-legend-text { width: 100%; margin-top: 10px; border-bottom: 1px solid #999; }
</style>
