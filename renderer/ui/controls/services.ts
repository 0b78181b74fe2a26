import { createContext, useContext } from 'react';

/** What controls need of the window around them. The shell provides it, so that they import none of its state. */
export interface Services {
  /** In pixels; undefined until the user has set it. */
  paneSize(name: string): number | undefined;
  savePaneSize(name: string, pixels: number): void;
  copyTable(table: HTMLTableElement): void;
}

export const ServicesContext = createContext<Services | null>(null);

export const useServices = (): Services => useContext(ServicesContext) as Services;
