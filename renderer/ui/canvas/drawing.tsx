import './canvas.css';
import { useRef } from 'react';
import { type Theme, useTheme } from './theme.ts';
import { usePaint } from './use-paint.ts';
import { useDensity, useSize } from './use-size.ts';

/** A blank canvas. Its size is in device pixels, of which `density` make a CSS pixel. */
export interface Sheet {
  context: CanvasRenderingContext2D;
  width: number;
  height: number;
  density: number;
  theme: Theme;
}

interface DrawingProps {
  draw(sheet: Sheet): void;
  /** The drawing is repeated when one of these changes, as with a React effect. */
  dependencies: unknown[];
}

/** A transparent canvas that fills its positioned parent. Unlike moving elements, drawing costs the page no layout. */
export function Drawing({ draw, dependencies }: DrawingProps) {
  const box = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(box);
  const density = useDensity();
  const theme = useTheme();
  const [width, height] = [Math.round(size.width * density), Math.round(size.height * density)];
  const paint = () => {
    const context = canvas.current?.getContext('2d');
    if (!context || width * height === 0) return;
    context.clearRect(0, 0, width, height);
    draw({ context, width, height, density, theme });
  };
  usePaint(paint, [width, height], [...dependencies, theme]);
  return (
    <div className="drawing" ref={box}>
      <canvas ref={canvas} width={width} height={height} style={{ width: width / density, height: height / density }} />
    </div>
  );
}
