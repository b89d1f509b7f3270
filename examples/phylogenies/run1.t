#NEXUS
[Made-up trees, laid out as MrBayes writes them.]
begin trees;
   translate
      1 Bubo_bubo,
      2 Strix_aluco,
      3 Asio_otus,
      4 Athene_noctua,
      5 Otus_scops,
      6 Tyto_alba;
   tree gen.0 = [&U] ((1,2),3,((4,5),6));
   tree gen.500 = [&U] ((1,2),3,((4,6),5));
   tree gen.1000 = [&U] ((1,2),3,((4,5),6));
end;
