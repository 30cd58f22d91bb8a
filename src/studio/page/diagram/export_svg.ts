import type { Size } from './layout';

const STYLES = [
  ...['fill', 'fill-opacity', 'stroke', 'stroke-width', 'stroke-dasharray', 'stroke-linecap'],
  ...['font-family', 'font-size', 'font-style', 'font-weight', 'text-anchor', 'dominant-baseline'],
];

/** A file that looks as `content` does, without the page's styles and without its controls. */
export function exportSvg(content: SVGGElement, { width, height }: Size): Blob {
  const copy = content.cloneNode(true) as SVGGElement;
  const copies = copy.querySelectorAll('*');
  content.querySelectorAll('*').forEach((original, index) => {
    const style = getComputedStyle(original);
    for (const name of STYLES) copies[index]?.setAttribute(name, style.getPropertyValue(name));
  });
  for (const control of copy.querySelectorAll('.handle, .halo')) control.remove();
  copy.removeAttribute('transform');
  const svg = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  svg.setAttribute('viewBox', `0 0 ${width} ${height}`);
  svg.setAttribute('width', String(width));
  svg.setAttribute('height', String(height));
  svg.style.background = getComputedStyle(
    content.closest('.card') ?? document.body,
  ).backgroundColor;
  svg.append(copy);
  return new Blob([new XMLSerializer().serializeToString(svg)]);
}
