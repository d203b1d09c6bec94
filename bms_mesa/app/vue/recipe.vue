<template>
  <div class="bms-recipe">
    <h2>Reproduce this run</h2>
    <p v-if="warning" class="bms-warning" role="status">{{ warning }}</p>
    <pre class="bms-command">{{ command }}</pre>
    <pre class="bms-python">{{ python }}</pre>
  </div>
</template>
