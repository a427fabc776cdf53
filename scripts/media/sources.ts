/** Other people's files that the tests and the manual use, and where each is published. */

export interface Item {
  /** Its place in the media folder. */
  readonly name: string;
  /** Its place in the repository. */
  readonly path: string;
  /** Of the unpacked file, which also picks it out of a zip file. */
  readonly sha256: string;
}

export interface Repository {
  /** On GitHub. */
  readonly name: string;
  readonly commit: string;
  readonly items: readonly Item[];
}

export const REPOSITORIES: readonly Repository[] = [
  {
    name: "paulnank/pdp11-js",
    commit: "12c468f9d8c80cb0bce7a579b805bf3c5bac7ace",
    items: [
      {
        name: "rt11-v5.dsk",
        path: "media/rk5.dsk.zst",
        sha256: "14900310899f3551f076940f019e706f0c29a028f7dd30f70562e90922f640f8",
      },
      {
        name: "rt11-v4.dsk",
        path: "media/rk1.dsk.zst",
        sha256: "0a972223a8c38e0b02784861075e2aa3a3d04328fd9e25b90d16df37ec10d932",
      },
      {
        name: "bsd29.dsk",
        path: "media/rl0.dsk.zst",
        sha256: "b701200991fd9df24b920434b8968aac08abcc69d08c084ca525f924958f7e6e",
      },
    ],
  },
  {
    name: "deangi/vpdp1170",
    commit: "d725e4b6877a14554bca6b08104ecfa2e3d0fb43",
    items: [
      {
        name: "xxdp25.dsk",
        path: "PdpSdCard/xxdp25.zip",
        sha256: "7eb132be6e356eb3d913e58e0b6dfbb42df1ece6444b5567b6c05d5daab83bb5",
      },
      {
        name: "basline.dsk",
        path: "PdpSdCard/rsx11m31.zip",
        sha256: "02236a31cf65957d70ccf64dad01f88a4ab2fd05d267463999ebce79ee41f5dc",
      },
      {
        name: "system.dsk",
        path: "PdpSdCard/rsx11m31.zip",
        sha256: "1bff7b7dcda8180144e73a96ca0c4e94f04f6d767b54bebb66633e26cf178a14",
      },
      {
        name: "execsrc.dsk",
        path: "PdpSdCard/rsx11m31.zip",
        sha256: "4ba4f6759147269f7e13f64406ce16232e2acc561b225ed82ed6767e59d3afac",
      },
    ],
  },
  {
    name: "usgs/groundmotion-processing",
    commit: "c5e7849af39e1a8ed89530a1aa6e3dbde88f50fa",
    items: [
      {
        name: "quakes/az-2019-07-04/AZ.BSAP..HNE.mseed",
        path: "tests/data/status/AZ.BSAP..HNE.mseed",
        sha256: "6b90f8befc3f590392f5d7c1707ce77bcf74263d97a159d9e292a41844e4fc5a",
      },
      {
        name: "quakes/az-2019-07-04/AZ.BSAP..HNN.mseed",
        path: "tests/data/status/AZ.BSAP..HNN.mseed",
        sha256: "1908ecd43104d48443967519d681b921985fee70cd017a51c639e2bd7b55a6b2",
      },
      {
        name: "quakes/az-2019-07-04/AZ.BSAP..HNZ.mseed",
        path: "tests/data/status/AZ.BSAP..HNZ.mseed",
        sha256: "7c86c17a3a152a6be00511c04e7a76a20bb036752045dc2b47891508eaff1960",
      },
      {
        name: "quakes/az-2019-07-04/AZ.BZN..HNE.mseed",
        path: "tests/data/status/AZ.BZN..HNE.mseed",
        sha256: "638cec893affccd6803cf440808ec232c42ced75bacf4afc18a10607efbc0ed6",
      },
      {
        name: "quakes/az-2019-07-04/AZ.BZN..HNN.mseed",
        path: "tests/data/status/AZ.BZN..HNN.mseed",
        sha256: "2011f7315e962364b2163b2eeb18f7c8fd074dc0f3821b0d3bda286e95be1392",
      },
      {
        name: "quakes/az-2019-07-04/AZ.BZN..HNZ.mseed",
        path: "tests/data/status/AZ.BZN..HNZ.mseed",
        sha256: "ccb0b3175bbc9e6ac7352bdc3a881b626aa19bcff569dbb7cbe9eab5f54361b7",
      },
      {
        name: "quakes/az-2019-07-04/AZ.CPE..HNE.mseed",
        path: "tests/data/status/AZ.CPE..HNE.mseed",
        sha256: "6287fad69bd9fc1ce25b55a1999d1a91a256de17bc0d29b1a2a5b04bf903140c",
      },
      {
        name: "quakes/az-2019-07-04/AZ.CPE..HNN.mseed",
        path: "tests/data/status/AZ.CPE..HNN.mseed",
        sha256: "b47759f46de3d1adf1d3c1d799795a67a2e1c649e441986964755a238192ab35",
      },
      {
        name: "quakes/az-2019-07-04/AZ.CPE..HNZ.mseed",
        path: "tests/data/status/AZ.CPE..HNZ.mseed",
        sha256: "970461a97b16e7dfe41308938b9316555225f9e67b2cd108bf47d5d7b0ae29b0",
      },
      {
        name: "quakes/az-2018-08-29-250sps/AZ.HSSP..HNE.mseed",
        path: "tests/data/demo/ci38038071/raw/AZ.HSSP..HNE__20180829T023258Z__20180829T024028Z.mseed",
        sha256: "75292ddc236a73f1a4437d2d399e6d72c3cdbb283e9fb736e01f8547f7c645e6",
      },
      {
        name: "quakes/az-2018-08-29-250sps/AZ.HSSP..HNN.mseed",
        path: "tests/data/demo/ci38038071/raw/AZ.HSSP..HNN__20180829T023258Z__20180829T024028Z.mseed",
        sha256: "af2782339765d3736c32034eed970cbf499bbf6451a20acae9650f75210ab91c",
      },
      {
        name: "quakes/az-2018-08-29-250sps/AZ.HSSP..HNZ.mseed",
        path: "tests/data/demo/ci38038071/raw/AZ.HSSP..HNZ__20180829T023258Z__20180829T024028Z.mseed",
        sha256: "2d093da4d74df9f929a0af2ec202c9ad471ff2d81b5b8ebd8f1f7c618f33b455",
      },
    ],
  },
];
