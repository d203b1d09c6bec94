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
    <p v-if="message" :class="{ 'bms-failed': failed }" role="status">{{ message }}</p>
  </div>
</template>

<script>
module.exports = {
  methods: {
    chosen(kind, event) {
      const file = event.target.files[0], reader = new FileReader();
      if (!file) return;
      if (file.size > 8e6) {
        [this.message, this.failed] = [`${file.name} is over 8 MB. Use bms run for it.`, true];
      } else {
        reader.onload = () => this.upload([kind, file.name, reader.result.split("base64,")[1] || "", this.legend]);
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
.bms-legend-text { width: 100%; margin-top: 10px; border-bottom: 1px solid #999; }
</style>
