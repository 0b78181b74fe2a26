// Every number in the diagnosis that was chosen and not measured in the build at hand, with how it was chosen.
// "The apps" are those of `bench/causes/apps.mjs`; `node bench/causes.mjs` holds what we state against what they save.

export const FITTED = {
  // The bundler's shared work.

  /** Seconds of shared work for each second of the framework's own modules. Measured on an empty app. */
  frameworkSharedRatio: { turbopack: 0.6, webpack: 2.2 },
  /** The most shared work that a second of a few other modules is taken to cause. The highest of the small apps. */
  sharedRatioOfFew: { turbopack: 7, webpack: 4 },
  /**
   * The same once those modules take as long as the framework's: optimising a bundle grows faster than the bundle. The
   * highest of the large apps. In between, the ratio rises in a straight line.
   */
  sharedRatioOfMany: 25,
  /** A file's own time, from which it counts as large. No file of an empty app comes near it. */
  largeFileUs: 0.25e6,
  /** Bundling that takes this long for each of its spans is of a few large files. From the `table` and `barrel` apps. */
  largeFilesUsASpan: 40e3,
  /** Under webpack, a framework module that seems to take longer than this was only waiting for another's loader. */
  longestFrameworkModuleUs: 2e6,

  /**
   * Turbopack's own work with its tracing, to that without. The median of the `icons`, `table`, `barrel` and `context` apps,
   * each compiled both ways in turns: from 1.05 to 1.12, and with every task from 1.14 to 1.28.
   */
  tracingSlowdown: { usual: 1.1, ofTasks: 1.27 },

  // When a suspect is a cause. Chosen so that the healthy apps have none, on a quiet machine and on a busy one.

  cause: { leastUs: 2e6, ofFramework: 0.25, ofBuild: 0.06, ofWhatLargerCausesLeave: 0.1 },
  /** A step that every build has, such as type checking, is a cause only from these on. An empty app's takes 2 to 4 s. */
  wholeStep: { leastUs: 10e6, ofFramework: 1.25, ofBuild: 0.2 },

  // The signs of each kind of cause. These are judgements of what a person would write by hand, or would notice.

  /** Files that one import pattern takes in. */
  patternMatches: 10,
  /** Imports of one file, which makes it a barrel file. */
  barrelImports: 150,
  /** Plain files that are traced because of one source file. */
  tracedFiles: 200,
  /** A package with fewer modules has its cost in a few large files, which no narrower import avoids. */
  manyModules: 30,
  /** With so many importers, none of which has half the cost, no single edit removes a package. */
  manyImporters: 5,
  /** One of the files that Tailwind reads. A minified bundle of 500 kB took Tailwind 3 ten seconds. */
  outsizedScannedFile: { leastBytes: 200e3, ofScanned: 0.3 },
  /** Paths of one route. */
  manyPaths: 10,
  /** Turbopack's default source maps are a cause only from this share of the build. In an empty app they take 2%. */
  defaultSourceMapsOfBuild: 0.15,
  /** A folder with this share of the checked text, in this many files, also causes the checking that no file has. */
  nearlyAllCheckedText: 0.8,
  manyCheckedFiles: 100,
  slowEditUs: 0.5e6,
  pageLoads: {
    /** The longest pause between compiling a route and the request for it. On a busy machine it was up to 0.1 s. */
    compileToRequestUs: 0.25e6,
    /** So many of the slowest are divided by what they waited for. */
    divided: 100,
    /** For so many the modules are looked at too, which takes a pass over all spans each. */
    withModules: 5,
    /** A package or file is named from this share of the compiling on. The rest is mostly the bundler's shared work. */
    heavyShare: 0.2,
  },
  slowCheck: { leastUs: 2e6, ofTypeChecking: 0.12 },

  // The cache. These are judgements of what a person would act on.

  /** The share of its scripts that Turbopack compiles again, from which a cache that it opened was of no use. */
  recompiledAll: 0.7,
  /** A cold build that compiles faster than this gets no advice to keep its cache. */
  worthCachingUs: 15e6,
  slowCacheWrite: { leastUs: 3e6, ofBuild: 0.1 },

  /** The data in each page below a layout. An empty page has 5 kB, and Next.js itself warns from 128 kB. */
  layoutData: { leastBytes: 200e3, leastRoutes: 3 },
  /** A build that was not stopped is called stuck only after this long without progress. */
  longStallUs: 15e6,

  // Memory. These are judgements too: an empty app's heaps stay below 100 MB, and collecting takes under a tenth of their time.

  keeper: { leastBytes: 250e6, ofHeap: 0.3 },
  idleHolder: { leastBytes: 2e9, othersBytes: 500e6 },
  crowdedHeap: { ofLimit: 0.7, collectingShare: 0.3 },

  // Static workers. From the `workers` app.

  /** Even a build with one worker at a time may start one for page data and another for prerendering. */
  leastWorkers: 3,
  /** Two workers a core can still help, while pages wait for data. The memory is a judgement. */
  tooManyWorkers: { workersACore: 2, spareBytes: 1e9, spareOfPeak: 0.25 },
  heavyPackageLoadUs: 0.5e6,
  /** The first route of every worker also loads Next.js, which takes up to this share of the framework's compiling. */
  heavyBundleLoad: { leastUs: 1e6, ofFramework: 0.3 },

  // The machine. The quota's numbers are from the `quota` apps, and the others are judgements.

  /** Any container's quota throttles now and then. From two cores on, it is simply the size of the machine. */
  enoughCores: 2,
  oftenThrottled: 0.5,
  nearlyFullMemory: 0.7,
  /** The stall figure counts other programs too, so with memory to spare it has to be this high. */
  oftenStalled: 0.4,
  /** The share of all cores' time that other programs may use before the answer mentions them. */
  busyMachine: 0.25,
  /** However busy the machine, a build is taken to have had this share of it. */
  leastShareOfMachine: 0.1,
} as const;
