/** The bytes of a zlib stream in base64. */
async function inflate(base64) {
  const packed = Uint8Array.from(atob(base64), c => c.charCodeAt(0));
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream('deflate'));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

// A large page holds its plots deflated.
for (const plot of document.querySelectorAll('img[data-svg]')) {
  // Its room is kept, or a link's target would move as the plots above it arrive.
  plot.style.aspectRatio = `${plot.getAttribute('width')} / ${plot.getAttribute('height')}`;
  inflate(plot.dataset.svg).then(svg => {
    plot.src = URL.createObjectURL(new Blob([svg], {type: 'image/svg+xml'}));
  });
}
